package retile.program;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;

/**
 * Makes the system's folder {@code programs} appear in a working folder. So {@code python3
 * programs/app.py} finds its script, although no argument is ever rewritten.
 */
final class ProgramsLink {
  private static final String NAME = "programs";

  private ProgramsLink() {}

  /** Leaves alone whatever the program has itself put under that name, unless it is a link. */
  static synchronized void provide(Path system, Path workingFolder) {
    Path target = system.toAbsolutePath().resolve(NAME);
    Path link = workingFolder.resolve(NAME);
    if (!Files.isDirectory(target)) {
      return;
    }
    try {
      // The cluster folder may have been moved or copied since the last start.
      if (Files.isSymbolicLink(link) && !Files.readSymbolicLink(link).equals(target)) {
        Files.delete(link);
      }
      if (!Files.exists(link, LinkOption.NOFOLLOW_LINKS)) {
        Files.createSymbolicLink(link, target);
      }
    } catch (IOException noLink) {
      // A full disk, or one that has no links, must not stop the programs that do not need it.
    }
  }
}

package retile.cluster.folder;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermission;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import retile.cluster.disk.DurableFiles;
import retile.file.InputException;

/** Copies the folder {@code programs}, which lies beside a system file, into a cluster folder. */
public final class ProgramsFolder {
  private static final String NAME = "programs";

  private ProgramsFolder() {}

  /** Returns the folder that a system file lies in, as an absolute path. */
  public static Path beside(Path systemFile) {
    Path file = systemFile.toAbsolutePath();
    return Objects.requireNonNullElse(file.getParent(), file);
  }

  /**
   * Copies the files with their modes, if there is such a folder. A link that leads out of the
   * folder would not work on another machine, so what it leads to is copied.
   *
   * @throws InputException if a file cannot be copied
   */
  public static void copy(Path systemFolder, Path clusterFolder) {
    Path source = systemFolder.resolve(NAME);
    Path target = clusterFolder.resolve(NAME);
    try {
      if (!Files.isDirectory(source)
          || (Files.exists(target) && Files.isSameFile(source, target))) {
        return;
      }
      copyEntry(
          source,
          target,
          source.toRealPath(),
          List.of(Files.createDirectories(clusterFolder).toRealPath()));

    } catch (IOException e) {
      Object file =
          e instanceof FileSystemException named && named.getFile() != null
              ? named.getFile()
              : source;
      throw new InputException(
          file + ": cannot copy it into the cluster folder: " + DurableFiles.why(e));
    }
  }

  /**
   * {@code open} has the folders that are being copied or written, which must not be entered again.
   */
  private static void copyEntry(Path from, Path to, Path root, List<Path> open) throws IOException {
    if (Files.isSymbolicLink(from) && isKept(from, root)) {
      Files.copy(from, to, LinkOption.NOFOLLOW_LINKS, StandardCopyOption.REPLACE_EXISTING);
    } else if (Files.isDirectory(from)) {
      Path real = from.toRealPath();
      if (open.contains(real)) {
        throw new FileSystemException(from.toString(), null, "the copy would contain itself");
      }
      Files.createDirectories(to);
      try (Stream<Path> entries = Files.list(from)) {
        for (Path entry : entries.toList()) {
          copyEntry(
              entry,
              to.resolve(entry.getFileName()),
              root,
              Stream.concat(open.stream(), Stream.of(real)).toList());
        }
      }
      Set<PosixFilePermission> mode = new HashSet<>(Files.getPosixFilePermissions(from));
      mode.add(PosixFilePermission.OWNER_WRITE);
      Files.setPosixFilePermissions(to, mode);
    } else if (Files.isRegularFile(from)) {
      Files.copy(from, to, StandardCopyOption.REPLACE_EXISTING);
      Files.setPosixFilePermissions(to, Files.getPosixFilePermissions(from));
    }
  }

  /** Keeps a link that leads nowhere, or by a relative path to a place in the folder. */
  private static boolean isKept(Path link, Path root) throws IOException {
    Path place = link.resolveSibling(".").toRealPath();
    Path target = Files.readSymbolicLink(link);
    return !Files.exists(link)
        || (place.startsWith(root)
            && !target.isAbsolute()
            && place.resolve(target).normalize().startsWith(root));
  }
}

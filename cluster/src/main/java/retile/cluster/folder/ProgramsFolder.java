package retile.cluster.folder;

import java.io.IOException;
import java.nio.file.CopyOption;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermission;
import java.util.ArrayList;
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

  private final Path root;
  private final boolean dryRun;
  private final List<Path> changed = new ArrayList<>();

  private ProgramsFolder(Path root, boolean dryRun) {
    this.root = root;
    this.dryRun = dryRun;
  }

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
    update(systemFolder, clusterFolder, false);
  }

  /**
   * Copies as {@link #copy} does, but only the files that differ, and returns their names. Each is
   * replaced in one step, so a program that starts meanwhile finds a whole file. Nothing is
   * deleted.
   */
  public static List<String> update(Path systemFolder, Path clusterFolder, boolean dryRun) {
    Path source = systemFolder.resolve(NAME);
    Path target = clusterFolder.resolve(NAME);
    try {
      if (!Files.isDirectory(source)
          || (Files.exists(target) && Files.isSameFile(source, target))) {
        return List.of();
      }
      ProgramsFolder copier = new ProgramsFolder(source.toRealPath(), dryRun);
      copier.copyEntry(
          source, target, List.of(Files.createDirectories(clusterFolder).toRealPath()));
      return copier.changed.stream()
          .map(file -> clusterFolder.relativize(file).toString())
          .sorted()
          .toList();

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
  private void copyEntry(Path from, Path to, List<Path> open) throws IOException {
    if (Files.isSymbolicLink(from) && isKept(from, root)) {
      if (!Files.isSymbolicLink(to)
          || !Files.readSymbolicLink(to).equals(Files.readSymbolicLink(from))) {
        replace(from, to, LinkOption.NOFOLLOW_LINKS);
      }
    } else if (Files.isDirectory(from)) {
      Path real = from.toRealPath();
      if (open.contains(real)) {
        throw new FileSystemException(from.toString(), null, "the copy would contain itself");
      }
      if (!dryRun && !Files.isDirectory(to)) {
        DurableFiles.keepOwner(Files.createDirectories(to));
      }
      try (Stream<Path> entries = Files.list(from)) {
        for (Path entry : entries.toList()) {
          copyEntry(
              entry,
              to.resolve(entry.getFileName()),
              Stream.concat(open.stream(), Stream.of(real)).toList());
        }
      }
      Set<PosixFilePermission> mode = new HashSet<>(Files.getPosixFilePermissions(from));
      mode.add(PosixFilePermission.OWNER_WRITE);
      if (!dryRun && !mode.equals(Files.getPosixFilePermissions(to))) {
        Files.setPosixFilePermissions(to, mode);
      }
    } else if (Files.isRegularFile(from) && !isSame(from, to)) {
      replace(from, to);
    }
  }

  private static boolean isSame(Path from, Path to) throws IOException {
    return Files.isRegularFile(to)
        && Files.getPosixFilePermissions(from).equals(Files.getPosixFilePermissions(to))
        && Files.mismatch(from, to) < 0;
  }

  private void replace(Path from, Path to, CopyOption... options) throws IOException {
    changed.add(to);
    if (dryRun) {
      return;
    }
    Path draft = to.resolveSibling(".draft-" + ProcessHandle.current().pid());
    try {
      Files.deleteIfExists(draft);
      Files.copy(from, draft, options);
      if (!Files.isSymbolicLink(draft)) {
        Files.setPosixFilePermissions(draft, Files.getPosixFilePermissions(from));
        DurableFiles.keepOwner(draft);
      }
      Files.move(draft, to, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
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

package retile.cli.create;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;
import retile.cluster.disk.DurableFiles;
import retile.file.InputException;
import retile.file.Text;

/** Writes a project whole or not at all, and never over a file that is there. */
final class ProjectWriter {
  private final Path folder;

  /** The files and folders that this writer has made, newest first. */
  private final Deque<Path> made = new ArrayDeque<>();

  ProjectWriter(Path folder) {
    this.folder = folder;
  }

  /**
   * Returns the files that it wrote, which lack the optional ones that were there already.
   *
   * @throws InputException if a file is in the way, or one cannot be written
   */
  List<ProjectFile> write(List<ProjectFile> files) {
    List<String> inTheWay =
        files.stream()
            .filter(file -> file.needed() && exists(file))
            .map(ProjectFile::name)
            .toList();
    if (!inTheWay.isEmpty()) {
      throw new InputException(
          folder
              + ": it already has "
              + Text.list(inTheWay)
              + "; nothing was written, so choose another folder");
    }
    List<ProjectFile> missing = files.stream().filter(file -> !exists(file)).toList();
    try {
      for (ProjectFile file : missing) {
        write(file);
      }
    } catch (IOException e) {
      made.forEach(path -> path.toFile().delete());
      Object place =
          e instanceof FileSystemException named && named.getFile() != null
              ? named.getFile()
              : folder;
      throw new InputException(place + ": cannot write the project: " + DurableFiles.why(e));
    }
    return missing;
  }

  private void write(ProjectFile file) throws IOException {
    Path path = folder.resolve(file.name());
    makeFolder(path.getParent());
    try (FileChannel channel =
        FileChannel.open(path, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
      made.push(path);
      for (ByteBuffer rest = file.content().duplicate(); rest.hasRemaining(); ) {
        channel.write(rest);
      }
    }
    // This lets a command name the script itself. It does no harm if the disk has no modes.
    if (file.name().endsWith(".py")) {
      path.toFile().setExecutable(true, false);
    }
  }

  private void makeFolder(@Nullable Path path) throws IOException {
    if (path != null && !Files.isDirectory(path)) {
      makeFolder(path.getParent());
      // A path that ends in . or .. exists as soon as its parent does.
      if (!Files.isDirectory(path)) {
        made.push(Files.createDirectory(path));
      }
    }
  }

  private boolean exists(ProjectFile file) {
    return Files.exists(folder.resolve(file.name()), LinkOption.NOFOLLOW_LINKS);
  }
}

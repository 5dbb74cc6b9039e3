package retile.launch;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Comparator;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * The temporary folder of one run. A run that is killed cannot delete it, so each run holds a lock
 * in its own and deletes those whose lock is free.
 */
public final class ScratchFolder implements AutoCloseable {

  private static final String LOCK = "lock";

  /** Closing any channel to a file frees this process's locks on it, so ours are never probed. */
  private static final Set<Path> OURS = ConcurrentHashMap.newKeySet();

  private final Path path;
  private final FileChannel lock;

  /** Makes a folder whose name has a prefix, and deletes the abandoned ones that have it. */
  public ScratchFolder(Path parent, String prefix) {
    try {
      path = Files.createTempDirectory(parent, prefix);
      OURS.add(path);
      Path unnamed = path.resolve(LOCK + ".new");
      lock = FileChannel.open(unnamed, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
      lock.lock();
      // A full disk may still take an empty file, and should fail here.
      lock.write(ByteBuffer.allocate(1));
      // Named only once it is held, so that no other run can find it free.
      Files.move(unnamed, path.resolve(LOCK));
      try (DirectoryStream<Path> others = Files.newDirectoryStream(parent, prefix + "*")) {
        others.forEach(this::deleteIfAbandoned);
      }
    } catch (IOException e) {
      throw new LaunchException("cannot make a temporary folder in " + parent, e);
    }
  }

  /** Returns the folder. */
  public Path path() {
    return path;
  }

  private void deleteIfAbandoned(Path other) {
    if (OURS.contains(other) || !Files.isDirectory(other, LinkOption.NOFOLLOW_LINKS)) {
      return;
    }
    try {
      if (Files.getOwner(other).equals(Files.getOwner(path))) {
        try (FileChannel probe = FileChannel.open(other.resolve(LOCK), StandardOpenOption.WRITE)) {
          if (probe.tryLock() != null) {
            delete(other);
          }
        }
      }
    } catch (IOException | UncheckedIOException e) {
      // Another run is setting it up or deleting it.
    }
  }

  private static void delete(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.deleteIfExists(file);
      }
    }
  }

  @Override
  public void close() {
    try (lock) {
      delete(path);
      OURS.remove(path);
    } catch (IOException | UncheckedIOException e) {
      throw new LaunchException("cannot delete " + path, e);
    }
  }
}

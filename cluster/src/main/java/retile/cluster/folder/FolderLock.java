package retile.cluster.folder;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import retile.cluster.disk.DurableFiles;
import retile.file.InputException;

/** Lets one thread of one process at a time read, change and write a file of a shared folder. */
final class FolderLock {
  /** A holder that is frozen must not hold up the others for good. */
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(5);

  private static final Duration PAUSE = Duration.ofMillis(10);

  /** What is done under the lock. */
  interface LockedWrite<T> {
    T run() throws IOException;
  }

  private FolderLock() {}

  /**
   * Does the work while it holds the lock on a file, which the system frees if the process dies.
   */
  static synchronized <T> T holding(Path file, LockedWrite<T> work) throws IOException {
    try (FileChannel channel =
        FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      DurableFiles.keepOwner(file);
      for (long start = System.nanoTime();
          channel.tryLock() == null;
          LockSupport.parkNanos(PAUSE.toNanos())) {
        if (System.nanoTime() - start > LONGEST_WAIT.toNanos()) {
          throw new IOException("another process holds the lock on it");
        }
      }
      return work.run();
    } catch (InputException unreadable) {
      throw new IOException(unreadable.getMessage(), unreadable);
    }
  }
}

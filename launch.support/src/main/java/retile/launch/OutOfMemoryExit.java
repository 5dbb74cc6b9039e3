package retile.launch;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.SoftReference;
import java.nio.charset.StandardCharsets;

/**
 * Ends a process that has run out of memory, where {@code -XX:+ExitOnOutOfMemoryError} does not:
 * {@code java -jar} cannot set that flag, and the flag ignores threads and direct buffers.
 *
 * <p>Like the flag, this runs no shutdown hooks, since they would need memory.
 */
public final class OutOfMemoryExit {
  /** The status that the JVM's flag exits with. */
  private static final int STATUS = 3;

  private static final long TOUCH_MILLIS = 1_000;

  /** The heap counts as full if a collection leaves less than one part in this many free. */
  private static final int FULL_PARTS = 8;

  private final Runtime runtime = Runtime.getRuntime();
  private final PrintStream errors = new PrintStream(new FileOutputStream(FileDescriptor.err));
  private final byte[] heapIsFull = line("Java heap space");

  private OutOfMemoryExit() {}

  /** Starts to watch, for the rest of the process's life. */
  public static void install() {
    OutOfMemoryExit exit = new OutOfMemoryExit();
    Thread.setDefaultUncaughtExceptionHandler(exit::uncaught);
    // Whoever has set the flag, either way, has decided.
    if (ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .noneMatch(argument -> argument.endsWith("ExitOnOutOfMemoryError"))) {
      // Links the call now, since linking takes memory.
      exit.errors.write(exit.heapIsFull, 0, 0);
      Thread watcher = new Thread(exit::watchHeap, "retile-memory");
      watcher.setDaemon(true);
      watcher.start();
    }
  }

  private void uncaught(Thread thread, Throwable failure) {
    if (failure instanceof OutOfMemoryError) {
      byte[] message = heapIsFull;
      try {
        message = line(String.valueOf(failure.getMessage()));
      } finally {
        halt(message);
      }
    }
    System.err.print("Exception in thread \"" + thread.getName() + "\" ");
    failure.printStackTrace(System.err);
  }

  /** The JVM clears every soft reference before it throws the error, whoever then catches it. */
  private void watchHeap() {
    ReferenceQueue<Object> cleared = new ReferenceQueue<>();
    try {
      while (!isHeapFull()) {
        SoftReference<Object> canary = new SoftReference<>(new Object(), cleared);
        // Using the reference keeps ordinary collections from clearing it, most of the time.
        while (canary.get() != null) {
          cleared.remove(TOUCH_MILLIS);
        }
      }
    } catch (InterruptedException e) {
      return;
    } catch (OutOfMemoryError e) {
      // Not even a new reference fits.
    }
    halt(heapIsFull);
  }

  private boolean isHeapFull() {
    long free = runtime.maxMemory() - runtime.totalMemory() + runtime.freeMemory();
    return free < runtime.maxMemory() / FULL_PARTS;
  }

  /** Never returns, so only the first of several failing threads prints. */
  private synchronized void halt(byte[] message) {
    try {
      errors.write(message, 0, message.length);
    } finally {
      runtime.halt(STATUS);
    }
  }

  /** In the JVM's own words, so that one search of a log finds both. */
  private static byte[] line(String cause) {
    return ("Terminating due to java.lang.OutOfMemoryError: " + cause + "\n")
        .getBytes(StandardCharsets.UTF_8);
  }
}

package retile.program.process;

import java.util.concurrent.TimeUnit;

/** The threads and the clock of this bundle. */
public final class ProgramThreads {
  private ProgramThreads() {}

  /** Starts a thread that does not keep the JVM alive. */
  public static Thread start(String name, Runnable task) {
    Thread thread = new Thread(task, "retile-program-" + name);
    thread.setDaemon(true);
    thread.start();
    return thread;
  }

  /** Returns the time by which leases are kept. */
  public static long millis() {
    return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
  }
}

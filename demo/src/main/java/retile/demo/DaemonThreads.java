package retile.demo;

/** The demo's own threads, none of which keeps the JVM alive. */
final class DaemonThreads {
  private DaemonThreads() {}

  static Thread daemon(String name, Runnable task) {
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    return thread;
  }
}

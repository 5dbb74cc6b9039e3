package retile.console.web;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * The threads that read requests and write answers. A client that stalls holds one, so when others
 * wait, the stalled are interrupted, which closes their connections.
 */
final class HttpThreads implements Executor, AutoCloseable {
  static final int MOST_CONNECTIONS = 1_024;

  private static final int THREADS = 16;
  private static final Duration STALL_LIMIT_WHEN_BUSY = Duration.ofMillis(500);
  private static final Duration STALL_LIMIT = Duration.ofSeconds(30);

  private final ThreadPoolExecutor pool;

  /** For each thread that is busy with a client, when it began. */
  private final Map<Thread, Long> sinceNanos = new HashMap<>();

  HttpThreads(ThreadFactory threads) {
    pool =
        new ThreadPoolExecutor(
            THREADS,
            THREADS,
            STALL_LIMIT.toSeconds(),
            TimeUnit.SECONDS,
            new NewestFirst(),
            threads);
    pool.allowCoreThreadTimeOut(true);
  }

  @Override
  public void execute(Runnable exchange) {
    pool.execute(
        () -> {
          begin();
          try {
            exchange.run();
          } finally {
            end();
          }
        });
  }

  private synchronized void begin() {
    sinceNanos.put(Thread.currentThread(), System.nanoTime());
  }

  private synchronized void end() {
    sinceNanos.remove(Thread.currentThread());
  }

  /** Drops the clients that have stalled for too long. Call it several times a second. */
  synchronized void dropStalled() {
    boolean othersWait = sinceNanos.size() == THREADS && !pool.getQueue().isEmpty();
    long limitNanos = (othersWait ? STALL_LIMIT_WHEN_BUSY : STALL_LIMIT).toNanos();
    long now = System.nanoTime();
    sinceNanos.forEach(
        (thread, since) -> {
          if (now - since > limitNanos) {
            thread.interrupt();
          }
        });
  }

  @Override
  public void close() {
    pool.shutdownNow();
  }

  /** However many have stalled, the next client waits for only one round of them. */
  private static final class NewestFirst extends LinkedBlockingDeque<Runnable> {
    private static final long serialVersionUID = 1;

    NewestFirst() {
      super(MOST_CONNECTIONS);
    }

    @Override
    public boolean offer(Runnable exchange) {
      return offerFirst(exchange);
    }
  }
}

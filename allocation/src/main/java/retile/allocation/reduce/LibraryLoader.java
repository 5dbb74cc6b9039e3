package retile.allocation.reduce;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import retile.api.solver.Budget;

/**
 * Loads a solver's library on first use. That takes a few hundred milliseconds and cannot poll a
 * budget, so it runs on a thread of its own, which then ends, and a short solve need not wait.
 */
public final class LibraryLoader {
  private static final long WAIT_MILLIS = 5;

  private final AtomicBoolean started = new AtomicBoolean();
  private final CountDownLatch loaded = new CountDownLatch(1);
  private final String threadName;
  private final Runnable loadClasses;

  /** Takes a small job that touches the classes which a solve needs. */
  public LibraryLoader(String threadName, Runnable loadClasses) {
    this.threadName = threadName;
    this.loadClasses = loadClasses;
  }

  /**
   * Returns once the library is loaded. It makes no poll, so a budget that counts them sees a first
   * solve and a later one alike.
   *
   * @throws SolveAbortedException if the time runs out first, or the thread is interrupted
   */
  public void await(Budget budget) {
    if (started.compareAndSet(false, true)) {
      start();
    }
    try {
      while (!loaded.await(WAIT_MILLIS, TimeUnit.MILLISECONDS)) {
        if (budget.remaining().isZero()) {
          throw new SolveAbortedException("the time ran out while the library was loading");
        }
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new SolveAbortedException("interrupted while the library was loading");
    }
  }

  private void start() {
    // The task swallows any failure. The solve then meets the same failure, and can report it to
    // its caller.
    Runnable task =
        new FutureTask<Void>(loadClasses, null) {
          @Override
          protected void done() {
            loaded.countDown();
          }
        };
    Thread thread = new Thread(task, threadName);
    thread.setDaemon(true);
    thread.start();
  }
}

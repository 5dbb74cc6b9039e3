package retile.allocation.index;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import retile.api.solver.Budget;

/**
 * Counts the index's steps that can outgrow the size of the problem: those for links of many hops,
 * for allocators' distances and for zones. Thread-safe.
 *
 * <p>The first steps are not timed, so the index of an ordinary problem never looks at the budget
 * and is the same on every machine.
 */
final class IndexStepCounter {
  /**
   * About 10 ms of graph search, which is enough for an allocator on every tile of a 32x32 mesh.
   */
  private static final long UNTIMED_STEPS = 6_000_000;

  private static final long STEPS_PER_POLL = 1 << 16;

  private final AtomicLong steps = new AtomicLong();
  private final Budget budget;
  private volatile Duration reserve;
  private volatile boolean ranOut;

  /** Keeps half of the budget back, since the checker must repeat the fallback's walks. */
  IndexStepCounter(Budget budget) {
    this.budget = budget;
    reserve = Duration.ofNanos(TimeUnit.NANOSECONDS.convert(budget.remaining()) / 2);
  }

  /** Lets later steps go on until the whole budget is gone. */
  void releaseReserve() {
    reserve = Duration.ZERO;
  }

  boolean ranOut() {
    return ranOut;
  }

  /** Returns whether the untimed steps are used up. */
  boolean isTimed() {
    return steps.get() > UNTIMED_STEPS;
  }

  /**
   * Counts steps of about one array access each.
   *
   * @throws IndexTimeoutException once the untimed steps and the time are both used up
   */
  void add(long more) {
    long total = steps.addAndGet(more);
    if (!ranOut
        && total > UNTIMED_STEPS
        && total / STEPS_PER_POLL != (total - more) / STEPS_PER_POLL) {
      ranOut = budget.isSpent() || budget.remaining().compareTo(reserve) <= 0;
    }
    if (ranOut) {
      throw new IndexTimeoutException();
    }
  }
}

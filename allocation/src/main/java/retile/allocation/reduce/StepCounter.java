package retile.allocation.reduce;

import retile.api.solver.Budget;

/** Counts the steps of one solve, and aborts it once the budget is spent. Not thread-safe. */
public final class StepCounter {
  /** This many steps take a few milliseconds, even before the JIT has compiled the code. */
  private static final long STEPS_PER_POLL = 20_000;

  private final Budget budget;
  private long steps;
  private long nextPoll;

  /** Starts at no steps. */
  public StepCounter(Budget budget) {
    this.budget = budget;
  }

  /** Counts steps of about one array access each, and now and then {@linkplain #poll polls}. */
  public void add(long count) {
    steps += count;
    if (steps >= nextPoll) {
      poll();
    }
  }

  /**
   * Looks at the budget now.
   *
   * @throws SolveAbortedException if it is spent or the thread is interrupted
   */
  public void poll() {
    nextPoll = steps + STEPS_PER_POLL;
    if (budget.isSpent() || Thread.currentThread().isInterrupted()) {
      throw new SolveAbortedException("the budget is spent");
    }
  }

  /** Returns the steps so far. Unlike time, they are the same on every run. */
  public long steps() {
    return steps;
  }
}

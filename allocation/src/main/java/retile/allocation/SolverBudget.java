package retile.allocation;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import retile.api.model.Application;
import retile.api.model.Problem;
import retile.api.solver.Budget;

/**
 * The solver's share of a budget. It ends early enough to leave time for converting and checking a
 * very large plan. It reads no clock but the budget's own, so a simulation stays repeatable.
 */
final class SolverBudget implements Budget {
  private static final long NANOS_PER_INSTANCE = 500;
  private static final long NANOS_PER_NODE = 2_000;
  private static final long NANOS_PER_LINK_WALKED = 8;

  /** The check may exceed the time limit by this much. */
  private static final long NEGLIGIBLE_NANOS = 15_000_000;

  private final Budget whole;
  private final Duration reserve;

  private SolverBudget(Budget whole, Duration reserve) {
    this.whole = whole;
    this.reserve = reserve;
  }

  /**
   * Returns the part of a budget that the solver may use.
   *
   * @param indexing the time that the index and the fallback took, whose walks the check repeats
   */
  static Budget takenFrom(Budget budget, Problem problem, Duration indexing) {
    long tiles = problem.platform().tiles().size();
    long instances = 0;
    long nodes = 0;
    long allocators = 0;
    long farNodes = 0;
    for (Application application : problem.applications()) {
      long own = (long) application.replicas() * application.nodes().size();
      instances += application.replicas();
      nodes += own;
      allocators += application.isAllocator() ? application.replicas() : 0;
      farNodes += application.maxHops() > 1 && !application.links().isEmpty() ? own : 0;
    }
    long placed = problem.platform().isShared() ? nodes : Math.min(nodes, tiles);
    long nanosPerWalk = NANOS_PER_LINK_WALKED * problem.platform().links().size();
    long reading = NANOS_PER_INSTANCE * instances + NANOS_PER_NODE * placed;
    // A solver does the same graph searches before it places nodes that may lie several hops apart,
    // so reserving half of the time is enough.
    long farWalks =
        Math.min(
            nanosPerWalk * Math.min(farNodes, tiles),
            TimeUnit.NANOSECONDS.convert(budget.remaining()) / 2);
    long nanos =
        Math.max(reading, indexing.toNanos())
            + nanosPerWalk * Math.min(allocators, tiles)
            + farWalks
            - NEGLIGIBLE_NANOS;
    return nanos <= 0 ? budget : new SolverBudget(budget, Duration.ofNanos(nanos));
  }

  @Override
  public boolean isSpent() {
    return whole.isSpent() || whole.remaining().compareTo(reserve) <= 0;
  }

  @Override
  public Duration remaining() {
    Duration left = whole.remaining().minus(reserve);
    return left.isNegative() ? Duration.ZERO : left;
  }
}

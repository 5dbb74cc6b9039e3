package retile.simulator.virtual;

import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import retile.api.allocation.Allocation;
import retile.api.model.Plan;
import retile.api.model.Problem;
import retile.api.solver.Budget;
import retile.api.solver.Solver;
import retile.solver.search.SearchSolver;
import retile.tile.host.SolverOutcome;

/**
 * Solves each problem once for all tiles. The search does it for every solver, since it alone can
 * be limited by a count of steps instead of a clock, which makes a run repeat exactly.
 */
final class SolutionCache {
  /** How many polls of its budget stand for one virtual millisecond of the search. */
  private static final long POLLS_PER_MILLI = 4;

  private static final int PROBLEMS_REMEMBERED = 64;

  private record SearchInput(Problem problem, int slowdown) {}

  private final Allocation allocation;
  private final Solver search = new SearchSolver();
  private final Map<SearchInput, Solved> outcomes = new HashMap<>();

  SolutionCache(Allocation allocation) {
    this.allocation = allocation;
  }

  /**
   * How a search ended, and each better plan on the way, by the virtual millisecond of its finding.
   */
  record Solved(SolverOutcome outcome, NavigableMap<Long, Plan> progress) {}

  /**
   * Returns the search's outcome, with the virtual time that it took on a machine so many times as
   * slow.
   */
  Solved solve(Problem problem, long limitMillis, int slowdown) {
    if (outcomes.size() > PROBLEMS_REMEMBERED) {
      outcomes.clear();
    }
    return outcomes.computeIfAbsent(
        new SearchInput(problem, slowdown),
        unused -> {
          PollBudget budget = new PollBudget(limitMillis, slowdown);
          NavigableMap<Long, Plan> progress = new TreeMap<>();
          SolverOutcome outcome =
              SolverOutcome.of(
                  allocation,
                  problem,
                  search,
                  budget,
                  plan -> progress.put(budget.spentMillis(), plan));
          return new Solved(
              outcome instanceof SolverOutcome.Answered answer
                  ? new SolverOutcome.Answered(
                      answer.plan(), answer.optimal(), (double) budget.spentMillis())
                  : outcome,
              progress);
        });
  }

  /**
   * Returns the greedy plan less some of its last instances, as a solver out of time might give.
   */
  Plan unfinished(Problem problem, int dropped) {
    Map<String, List<String>> placement =
        new LinkedHashMap<>(allocation.fallback(problem).plan().placement());
    List<String> running = List.copyOf(placement.keySet());
    running
        .subList(Math.max(0, running.size() - dropped), running.size())
        .forEach(placement::remove);
    return new Plan(placement);
  }

  private static final class PollBudget implements Budget {
    private final long limitMillis;
    private final int slowdown;
    private long polls;

    PollBudget(long limitMillis, int slowdown) {
      this.slowdown = slowdown;
      this.limitMillis = limitMillis;
    }

    @Override
    public boolean isSpent() {
      polls += slowdown;
      return polls / POLLS_PER_MILLI >= limitMillis;
    }

    @Override
    public Duration remaining() {
      return Duration.ofMillis(Math.max(0, limitMillis - polls / POLLS_PER_MILLI));
    }

    long spentMillis() {
      return Math.min(limitMillis, slowdown + polls / POLLS_PER_MILLI);
    }
  }
}

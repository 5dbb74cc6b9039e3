package retile.solver.search.packing;

import java.util.Optional;

/**
 * Runs eviction and the relaxation in turns until one of them decides a problem. Eviction decides
 * most problems at once. The relaxation costs more to start, and wins on crowded platforms, where
 * the lack of room shows in no single item.
 */
final class SearchPortfolio {
  /** The steps of one procedure's turn. */
  static final long SLICE = 200_000;

  private SearchPortfolio() {}

  /** Returns each item's footprint, or nothing if the problem has no solution. */
  static Optional<int[]> solve(PackingProblem problem) {
    DecisionProcedure current = new EvictionSearch(problem);
    DecisionProcedure.SearchOutcome outcome = current.run(evictionOnlySteps(problem));
    if (outcome == DecisionProcedure.SearchOutcome.UNDECIDED) {
      DecisionProcedure eviction = current;
      DecisionProcedure relaxation = LpBranchAndBound.of(problem);
      while (outcome == DecisionProcedure.SearchOutcome.UNDECIDED) {
        current = current == eviction ? relaxation : eviction;
        outcome = current.run(SLICE);
      }
    }
    return outcome == DecisionProcedure.SearchOutcome.FOUND
        ? Optional.of(current.solution())
        : Optional.empty();
  }

  /**
   * Returns how long eviction runs alone, which is about as long as the relaxation would need to
   * show anything.
   */
  static long evictionOnlySteps(PackingProblem problem) {
    long tiles = problem.model.tileCount();
    return SLICE / 4 + 20 * tiles * tiles;
  }
}

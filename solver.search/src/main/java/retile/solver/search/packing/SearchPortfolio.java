package retile.solver.search.packing;

import java.util.Optional;

/**
 * Answers a problem with whichever procedure is first. Eviction settles most at once. The
 * relaxation costs more to start, and wins on crowded platforms, where room runs out and no one
 * item shows it.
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

  /** Returns the steps that pass before the relaxation could have shown anything. */
  static long evictionOnlySteps(PackingProblem problem) {
    long tiles = problem.model.tileCount();
    return SLICE / 4 + 20 * tiles * tiles;
  }
}

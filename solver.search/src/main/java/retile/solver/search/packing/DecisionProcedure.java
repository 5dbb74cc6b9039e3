package retile.solver.search.packing;

/**
 * A complete search for a solution to a {@link PackingProblem}, which can be run a slice at a time.
 */
interface DecisionProcedure {
  /** How a slice ended. */
  enum SearchOutcome {
    FOUND,
    IMPOSSIBLE,
    UNDECIDED
  }

  /** Searches on for about so many steps. */
  SearchOutcome run(long steps);

  /** Returns each item's footprint, after {@link SearchOutcome#FOUND}. */
  int[] solution();
}

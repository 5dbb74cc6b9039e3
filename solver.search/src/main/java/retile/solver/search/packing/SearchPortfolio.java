package retile.solver.search.packing;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import retile.solver.search.core.SearchMethod;

/**
 * Decides a series of problems, each by running eviction and the relaxation in turns. Eviction
 * decides most problems at once. The relaxation costs more to start, and wins on crowded platforms,
 * where the lack of room shows in no single item. It is kept from one problem to the next, and gets
 * most of the steps for as long as it wins.
 */
final class SearchPortfolio {
  /** The steps of one procedure's turn. */
  static final long SLICE = 200_000;

  /** The turn of a procedure that is not expected to win. */
  static final long SHORT_SLICE = SLICE / 8;

  private @Nullable LpBranchAndBound relaxation;
  private boolean relaxationLeads;

  /** Whether the relaxation has started on the current problem. */
  private boolean asked;

  /** Returns each item's footprint, or nothing if the problem has no solution. */
  Optional<int[]> solve(PackingProblem problem) {
    asked = false;
    return solveTighter(problem);
  }

  /**
   * Like {@link #solve}, for the last problem again with nothing changed but a lower distance
   * limit.
   */
  Optional<int[]> solveTighter(PackingProblem problem) {
    LpBranchAndBound other = relaxationLeads ? relaxationOf(problem) : null;
    if (other != null && other.isRuledOut()) {
      return Optional.empty();
    }
    DecisionProcedure eviction = new EvictionSearch(problem);
    DecisionProcedure current = eviction;
    DecisionProcedure.SearchOutcome outcome = eviction.run(evictionOnlySteps(problem));
    if (outcome == DecisionProcedure.SearchOutcome.UNDECIDED) {
      other = other == null ? relaxationOf(problem) : other;
      for (int turn = 0; outcome == DecisionProcedure.SearchOutcome.UNDECIDED; turn++) {
        current = current == eviction && other != null ? other : eviction;
        outcome = current.run(current == eviction ? evictionSlice(problem, turn / 2) : SLICE);
      }
      relaxationLeads = current == other;
    }
    return outcome == DecisionProcedure.SearchOutcome.FOUND
        ? Optional.of(current.solution())
        : Optional.empty();
  }

  /** Returns the relaxation, ready to decide a problem; null if its program would be too large. */
  @Nullable LpBranchAndBound relaxationOf(PackingProblem problem) {
    if (asked && relaxation != null) {
      relaxation.tighten();
      return relaxation;
    }
    asked = true;
    if (problem.model.uses(SearchMethod.RELAXATION)
        && (relaxation == null || !relaxation.ask(problem))) {
      relaxation = null;
      PackingProgram program = new PackingProgram(problem);
      if (!program.isTooLarge()) {
        relaxation = new LpBranchAndBound(problem, program);
        relaxation.ask(problem);
      }
    }
    return relaxation;
  }

  /** Gives the relaxation most of the steps from now on. */
  void favourRelaxation() {
    relaxationLeads = true;
  }

  /** Returns eviction's turn in a round. The longer it has failed, the less likely it is to win. */
  long evictionSlice(PackingProblem problem, int round) {
    long alone = evictionOnlySteps(problem);
    return Math.max(SHORT_SLICE, (long) (SLICE * (double) alone / (alone + round * SLICE / 2)));
  }

  boolean relaxationLeads() {
    return relaxationLeads;
  }

  /**
   * Returns how long eviction runs alone, which is about as long as the relaxation would need to
   * show anything.
   */
  long evictionOnlySteps(PackingProblem problem) {
    long tiles = problem.model.tileCount();
    return relaxationLeads ? SHORT_SLICE : SLICE / 4 + 20 * tiles * tiles;
  }
}

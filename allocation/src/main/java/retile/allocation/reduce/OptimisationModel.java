package retile.allocation.reduce;

import java.util.Optional;
import java.util.function.Consumer;

/**
 * One solver's model of a {@link ReducedProblem} or a {@link SharedPacking}, as {@link
 * LexicographicOptimiser} uses it. A solution is a value for each variable that places nodes. Any
 * method may throw {@link SolveAbortedException}.
 */
public interface OptimisationModel {
  /** A limit on failures that lets a search run to its end. */
  long UNLIMITED = Long.MAX_VALUE;

  /** Returns the number of failures after which a search of this model is likely to take long. */
  long quickFailures();

  /**
   * Announces which costs the next searches will limit, for a model that bounds by an objective.
   */
  default void setObjective(CostCriterion... costs) {}

  /** Returns a lower bound on the objective, found without search. */
  default long lowerBound() {
    return 0;
  }

  /** Looks for a solution that costs at most {@code most}, and gives up after so many failures. */
  Optional<int[]> findAtMost(CostCriterion cost, long most, long failures);

  /** Returns whether the last search, if it found nothing, proved that there is no solution. */
  boolean wasExhausted();

  /** Keeps a cost at or under a limit from now on. A known solution must keep that limit. */
  void limit(CostCriterion cost, long most);

  /**
   * Fixes a variable, from now on, to the smallest value that it has in any solution.
   *
   * @param known its value in the best solution so far
   * @param better takes a solution with the smallest value, if that is less than {@code known}
   */
  void fixToSmallest(int variable, int known, Consumer<int[]> better);
}

package retile.solver.ojalgo;

import org.jspecify.annotations.Nullable;

/** Chooses the column that the search next sets to 1, and on the way back to 0. */
interface BranchingRule {
  /** Returns a free column, or -1 if the columns that are 1 make a solution. */
  int next(double @Nullable [] point, long[] objective);

  /** Learns that a row was violated. */
  void recordFailure(int row);

  /** Learns that a relaxation pruned the latest branch. */
  void recordFailureOfLastBranch();

  /** Returns the columns that must be 0, given that a free column is 1 in no solution from here. */
  default int[] equalColumns(int column) {
    return new int[] {column};
  }

  /**
   * Returns how many steps the search must have spent below a node, for each cell of the node's
   * relaxation, before that is solved. With 0 the relaxation comes first.
   */
  default long stepsPerCell() {
    return 0;
  }
}

package retile.allocation.reduce;

/**
 * Translates between the plans that run a given set of instances and the values of a model's
 * variables. Of two plans with equal costs, the one with the smaller list of values is the better.
 */
interface PlanEncoding {
  /** Returns the tiles of each instance, given a value for each variable. */
  int[][] plan(int[] values);

  /** Returns the values of a plan that is no worse than a given valid one. */
  int[] values(int[][] plan, StepCounter stepCounter);

  /** Returns what these values cost. */
  long cost(CostCriterion cost, int[] values);

  /** Returns whether nodes can share a tile, so that plans differ in crowding. */
  default boolean sharesTiles() {
    return false;
  }
}

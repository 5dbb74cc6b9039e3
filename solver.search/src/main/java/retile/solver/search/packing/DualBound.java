package retile.solver.search.packing;

import retile.solver.search.core.SearchStepCounter;

/**
 * Derives what a search may conclude from the simplex's dual values. They are rounded to whole
 * multipliers of the rows, and all further arithmetic is exact. Any multipliers give a true bound,
 * so an error of the simplex can slow a search but cannot cut off a solution.
 */
final class DualBound {
  /** A move, in the multipliers' fixed point. */
  private static final long ONE = 1L << 28;

  /** Keeps a sum over all entries of the largest program within a long. */
  private static final double MAX_DUAL = 1 << 11;

  private final PackingProgram program;
  private final PackingColumn[] columns;
  private final VariableBounds bounds;
  private final SearchStepCounter stepCounter;
  private final long[] multipliers;
  private final long[] reducedCosts;
  private long room;

  DualBound(PackingProgram program, VariableBounds bounds, SearchStepCounter stepCounter) {
    this.program = program;
    this.bounds = bounds;
    this.stepCounter = stepCounter;
    columns = program.columns.toArray(new PackingColumn[0]);
    multipliers = new long[program.rowCount];
    reducedCosts = new long[bounds.lower.length];
  }

  /** Returns whether dual values show that every solution has more moves than a limit. */
  boolean exceeds(double[] duals, int moveLimit) {
    room = moveLimit * ONE - bound(duals, 1, ONE);
    return room < 0;
  }

  /** Returns whether a ray of length 1 shows that there is no solution. */
  boolean isInfeasible(double[] ray) { // The longest ray loses the least by rounding.
    return bound(ray, MAX_DUAL, 0) > 0;
  }

  /**
   * Fixes each variable whose other value would pass the limit, after {@link #exceeds} has returned
   * false.
   */
  void fixByReducedCost() {
    int distanceSlack = columns.length + PackingProgram.DISTANCE_ROW;
    for (int j = 0; j < reducedCosts.length; j++) {
      if (j != distanceSlack && bounds.isFree(j)) {
        if (reducedCosts[j] > room) {
          bounds.exclude(j);
        } else if (-reducedCosts[j] > room) {
          bounds.include(j);
        }
      }
    }
    stepCounter.add(reducedCosts.length);
  }

  /** Returns the Lagrangian bound, of dual values times a factor, with a given cost of a move. */
  private long bound(double[] duals, double factor, long moveCost) {
    long bound = 0;
    for (int row = 0; row < multipliers.length; row++) {
      double dual = Math.max(-MAX_DUAL, Math.min(MAX_DUAL, factor * duals[row]));
      multipliers[row] = Math.round(dual * ONE / program.unit(row));
      reducedCosts[columns.length + row] = -multipliers[row] * program.unit(row);
      bound += multipliers[row] * program.rightHandSides[row];
    }
    long steps = reducedCosts.length;
    for (int j = 0; j < reducedCosts.length; j++) {
      if (bounds.upper[j] > 0) {
        if (j < columns.length) {
          reducedCosts[j] = moveCost * columns[j].moves - columns[j].dot(multipliers);
          steps += 2L * columns[j].rows.length;
        }
        bound += reducedCosts[j] * (reducedCosts[j] < 0 ? bounds.upper[j] : bounds.lower[j]);
      }
    }
    stepCounter.add(steps);
    return bound;
  }
}

package retile.solver.search.packing;

import java.util.Arrays;
import java.util.SplittableRandom;
import retile.solver.search.core.SearchStepCounter;

/**
 * Solves a program's linear relaxation, again and again as bounds change, by the dual simplex
 * method with an explicit inverse. Every variable has two bounds, so any basis is a valid start.
 *
 * <p>Nothing that it computes is trusted: it only proposes dual values for the rows, from which
 * {@link LpBranchAndBound} derives bounds that hold whatever the dual values are.
 */
final class DualSimplex {
  /** What a pivot led to. */
  enum PivotResult {
    PIVOTED,
    OPTIMAL,
    /** No solution, and {@link #ray} should show it. */
    INFEASIBLE
  }

  private static final double FEASIBLE = 1e-7;
  private static final double SMALLEST_PIVOT = 1e-7;
  private static final double NEGLIGIBLE = 1e-11;
  private static final double COST_TOLERANCE = 1e-9;
  private static final double COST_NOISE = 1e-3;
  private static final int NONBASIC = -1;

  /** The variables are the columns, and then a slack for each row. */
  final double[] lower;

  final double[] upper;
  final double[] value;
  final double[] duals;
  final double[] ray;

  /** The objective, with its noise; it only rises while the bounds stay. */
  double objective;

  private final PackingProgram program;
  private final PackingColumn[] columns;
  private final SearchStepCounter stepCounter;
  private final int rows;
  private final double[] cost;
  private final double[] reducedCost;
  private final double[][] inverse;
  private final double[] rowNorms;
  private final int[] basic;
  private final int[] basisRow;
  private final int[] movable;
  private final double[] pivotRow;
  private final int[] support;
  private int movableCount;
  private long movableEntries;

  DualSimplex(PackingProgram program, SearchStepCounter stepCounter) {
    this.program = program;
    this.stepCounter = stepCounter;
    columns = program.columns.toArray(new PackingColumn[0]);
    rows = program.rowCount;
    int variables = columns.length + rows;
    lower = new double[variables];
    upper = new double[variables];
    value = new double[variables];
    cost = new double[variables];
    reducedCost = new double[variables];
    basisRow = new int[variables];
    movable = new int[variables];
    pivotRow = new double[variables];
    duals = new double[rows];
    ray = new double[rows];
    rowNorms = new double[rows];
    basic = new int[rows];
    support = new int[rows];
    inverse = new double[rows][];
    // Costs are small integers, so without noise nearly every pivot would be a tie.
    SplittableRandom noise = new SplittableRandom(1);
    for (int j = 0; j < columns.length; j++) {
      upper[j] = 1;
      cost[j] = columns[j].moves + COST_NOISE * noise.nextDouble();
    }
    System.arraycopy(program.maxSlacks, 0, upper, columns.length, rows);
    reset();
  }

  /** Goes back to the basis of slacks, which also discards all rounding errors. */
  void reset() {
    Arrays.fill(basisRow, NONBASIC);
    Arrays.fill(duals, 0);
    Arrays.fill(rowNorms, 1);
    for (int row = 0; row < rows; row++) {
      inverse[row] = new double[rows];
      inverse[row][row] = 1;
      basic[row] = columns.length + row;
      basisRow[basic[row]] = row;
      stepCounter.add(rows);
    }
  }

  /** Recomputes the basic solution after the bounds have changed. */
  void restart() {
    double[] rest = Arrays.copyOf(program.rightHandSides, rows);
    movableCount = 0;
    movableEntries = 0;
    objective = 0;
    for (int j = 0; j < value.length; j++) {
      if (lower[j] < upper[j]) {
        movable[movableCount++] = j;
        movableEntries += j < columns.length ? columns[j].rows.length : 1;
        reducedCost[j] = basisRow[j] == NONBASIC ? cost[j] - dot(j, duals) : 0;
      }
      if (basisRow[j] == NONBASIC) {
        boolean wasUp = value[j] > lower[j];
        value[j] =
            reducedCost[j] < (wasUp ? COST_TOLERANCE : -2 * COST_TOLERANCE) ? upper[j] : lower[j];
        subtract(j, rest);
        objective += cost[j] * value[j];
      }
    }
    for (int row = 0; row < rows; row++) {
      double sum = 0;
      for (int k = 0; k < rows; k++) {
        sum += inverse[row][k] * rest[k];
      }
      value[basic[row]] = sum;
      objective += cost[basic[row]] * sum;
    }
    stepCounter.add(2L * value.length + movableEntries + (long) rows * rows / 2);
  }

  /** Takes the worst basic variable out of the basis. */
  PivotResult pivot() {
    int row = leavingRow();
    if (row < 0) {
      return PivotResult.OPTIMAL;
    }
    int leaving = basic[row];
    double bound = value[leaving] > upper[leaving] ? upper[leaving] : lower[leaving];
    double excess = value[leaving] - bound;
    double sign = Math.signum(excess);
    int entering = enteringVariable(inverse[row], sign);
    if (entering < 0) {
      Arrays.setAll(ray, k -> sign * inverse[row][k]);
      return PivotResult.INFEASIBLE;
    }
    double dualStep = reducedCost[entering] / pivotRow[entering];
    for (int i = 0; i < movableCount; i++) {
      reducedCost[movable[i]] -= dualStep * pivotRow[movable[i]];
    }
    reducedCost[leaving] = -dualStep;
    for (int k = 0; k < rows; k++) {
      duals[k] += dualStep * inverse[row][k];
    }
    objective += dualStep * excess;
    exchange(row, entering, excess / pivotRow[entering]);
    value[leaving] = bound;
    return PivotResult.PIVOTED;
  }

  /** Chooses by steepest edge. */
  private int leavingRow() {
    int worst = -1;
    double steepest = 0;
    for (int row = 0; row < rows; row++) {
      int j = basic[row];
      double excess = Math.max(value[j] - upper[j], lower[j] - value[j]);
      if (excess > FEASIBLE && excess * excess > steepest * rowNorms[row]) {
        steepest = excess * excess / rowNorms[row];
        worst = row;
      }
    }
    return worst;
  }

  /** Harris's ratio test: of the variables that nearly tie, the one with the largest pivot. */
  private int enteringVariable(double[] inverseRow, double sign) {
    double longest = Double.MAX_VALUE;
    for (int i = 0; i < movableCount; i++) {
      int j = movable[i];
      pivotRow[j] = basisRow[j] == NONBASIC ? dot(j, inverseRow) : 0;
      double slope = slope(j, sign);
      if (slope > SMALLEST_PIVOT) {
        longest = Math.min(longest, (Math.abs(reducedCost[j]) + COST_TOLERANCE) / slope);
      }
    }
    int entering = -1;
    double largest = SMALLEST_PIVOT;
    for (int i = 0; i < movableCount; i++) {
      int j = movable[i];
      double slope = slope(j, sign);
      if (slope > largest && Math.abs(reducedCost[j]) <= longest * slope) {
        largest = slope;
        entering = j;
      }
    }
    stepCounter.add(movableEntries + 4L * movableCount);
    return entering;
  }

  private double slope(int j, double sign) {
    return value[j] > lower[j] ? -sign * pivotRow[j] : sign * pivotRow[j];
  }

  private void exchange(int row, int entering, double primalStep) {
    double[] source = inverse[row];
    double pivot = pivotRow[entering];
    int supportSize = 0;
    for (int k = 0; k < rows; k++) {
      source[k] = Math.abs(source[k]) < NEGLIGIBLE ? 0 : source[k] / pivot;
      if (source[k] != 0) {
        support[supportSize++] = k;
      }
    }
    rowNorms[row] /= pivot * pivot;
    long steps = 8L * rows;
    for (int other = 0; other < rows; other++) {
      double[] target = inverse[other];
      double factor = other == row ? 0 : dot(entering, target);
      if (Math.abs(factor) > NEGLIGIBLE) {
        double norm = rowNorms[other];
        for (int i = 0; i < supportSize; i++) {
          int k = support[i];
          double before = target[k];
          target[k] = before - factor * source[k];
          norm += target[k] * target[k] - before * before;
        }
        rowNorms[other] = Math.max(norm, SMALLEST_PIVOT);
        value[basic[other]] -= primalStep * factor;
        steps += supportSize;
      }
    }
    value[entering] += primalStep;
    basisRow[basic[row]] = NONBASIC;
    basisRow[entering] = row;
    basic[row] = entering;
    stepCounter.add(steps);
  }

  private double dot(int j, double[] byRow) {
    return j < columns.length ? columns[j].dot(byRow) : byRow[j - columns.length];
  }

  private void subtract(int j, double[] byRow) {
    if (j >= columns.length) {
      byRow[j - columns.length] -= value[j];
    } else if (value[j] != 0) {
      for (int i = 0; i < columns[j].rows.length; i++) {
        byRow[columns[j].rows[i]] -= columns[j].values[i];
      }
    }
  }
}

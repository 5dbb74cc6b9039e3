package retile.solver.search.packing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import retile.solver.search.core.SearchStepCounter;

/**
 * Solves a program's linear relaxation, again and again as bounds and right-hand sides change, by
 * the dual simplex method. Every variable has two bounds, so any basis is a valid start. Each row
 * is divided by its unit.
 *
 * <p>Nothing that it computes is trusted: it only proposes dual values to {@link DualBound}.
 */
final class DualSimplex {
  /** What a pivot led to. */
  enum PivotResult {
    PIVOTED,
    OPTIMAL,
    /** No solution, and {@link #ray} should show it. */
    INFEASIBLE
  }

  /** A basis with its solution. */
  private static final class SimplexBasis {
    final BasisInverse inverse;
    final int[] basic;
    final double[] duals;
    final double[] value;

    SimplexBasis(int rows, int variables, SearchStepCounter stepCounter) {
      inverse = new BasisInverse(rows, stepCounter);
      basic = new int[rows];
      duals = new double[rows];
      value = new double[variables];
    }

    void copyFrom(SimplexBasis other) {
      inverse.copyFrom(other.inverse);
      System.arraycopy(other.basic, 0, basic, 0, basic.length);
      System.arraycopy(other.duals, 0, duals, 0, duals.length);
      System.arraycopy(other.value, 0, value, 0, value.length);
    }
  }

  /** The copies of the inverse take at most 8 MB. */
  private static final int MAX_SAVED_ENTRIES = 1 << 20;

  private static final double FEASIBLE = 1e-7;
  private static final double SMALLEST_PIVOT = 1e-7;
  private static final double COST_TOLERANCE = 1e-10;
  private static final double COST_NOISE = 1e-5;
  private static final double MAX_DRIFT = 1e-6;
  private static final double LONGEST_STEP = 1e30;
  private static final int NONE = -1;

  final double[] value;
  final double[] duals;
  final double[] ray;

  /** The objective, with its noise; it only rises while the bounds stay. */
  double objective;

  private final PackingProgram program;
  private final SearchStepCounter stepCounter;
  private final int[] lower;
  private final int[] upper;
  private final int rows;
  private final int[][] entryRows;
  private final double[][] entryValues;
  private final double[] cost;
  private final SimplexBasis basis;
  private final BasisInverse inverse;
  private final int[] basic;
  private final double[] solvedColumn;

  /**
   * The variables that are not fixed. Only they are priced, so the arrays below go by their slots
   * in this list.
   */
  private final int[] movable;

  private final int[] slotOf;
  private final double[] reducedCost;
  private final double[] pivotRow;

  /** 1 at the lower bound, -1 at the upper bound, and 0 in the basis. */
  private final double[] direction;

  private final int[] candidates;
  private final int[][] rowSlots;
  private final double[][] rowValues;
  private final int[] rowSizes;
  private int movableCount;
  private final List<SimplexBasis> saved = new ArrayList<>();

  /** The depth whose saved basis equals the current one. */
  private int savedAt = NONE;

  DualSimplex(PackingProgram program, VariableBounds bounds, SearchStepCounter stepCounter) {
    this.program = program;
    this.stepCounter = stepCounter;
    lower = bounds.lower;
    upper = bounds.upper;
    rows = program.rowCount;
    int variables = lower.length;
    cost = new double[variables];
    entryRows = new int[variables][];
    entryValues = new double[variables][];
    movable = new int[variables];
    slotOf = new int[variables];
    reducedCost = new double[variables];
    pivotRow = new double[variables];
    direction = new double[variables];
    candidates = new int[variables];
    ray = new double[rows];
    solvedColumn = new double[rows];
    rowSlots = new int[rows][];
    rowValues = new double[rows][];
    rowSizes = new int[rows];
    basis = new SimplexBasis(rows, variables, stepCounter);
    value = basis.value;
    inverse = basis.inverse;
    basic = basis.basic;
    duals = basis.duals;
    // Costs are small integers, so without noise nearly every pivot would be a tie.
    SplittableRandom noise = new SplittableRandom(1);
    for (int j = 0; j < variables - rows; j++) {
      load(j, program.columns.get(j), COST_NOISE * noise.nextDouble());
    }
    for (int row = 0; row < rows; row++) {
      entryRows[variables - rows + row] = new int[] {row};
      entryValues[variables - rows + row] = new double[] {1};
      rowSlots[row] = new int[rowSizes[row] + 1];
      rowValues[row] = new double[rowSizes[row] + 1];
    }
    reset();
  }

  private void load(int j, PackingColumn column, double noise) {
    cost[j] = column.moves + noise;
    entryRows[j] = column.rows;
    boolean repeats = j > 0 && column.values == program.columns.get(j - 1).values;
    entryValues[j] = repeats ? entryValues[j - 1] : new double[column.rows.length];
    for (int i = 0; i < column.rows.length; i++) {
      entryValues[j][i] = (double) column.values[i] / program.unit(column.rows[i]);
      rowSizes[column.rows[i]]++;
    }
    stepCounter.add(8L * column.rows.length);
  }

  /** Remembers the basis for a depth of the search, as far as memory allows. */
  void save(int depth) {
    if (depth == saved.size() && (depth + 1L) * rows * rows <= MAX_SAVED_ENTRIES) {
      saved.add(new SimplexBasis(rows, value.length, stepCounter));
    }
    if (depth < saved.size() && depth != savedAt) {
      saved.get(depth).copyFrom(basis);
      savedAt = depth;
    }
  }

  /** Goes back to the basis saved for a depth, if there is one; {@link #restart} must follow. */
  void restore(int depth) {
    if (depth < saved.size() && depth != savedAt) {
      basis.copyFrom(saved.get(depth));
      savedAt = depth;
    }
  }

  /** Goes back to the basis of slacks, which also discards all rounding errors. */
  void reset() {
    Arrays.fill(duals, 0);
    inverse.setIdentity();
    Arrays.fill(value, 0);
    savedAt = NONE;
    for (int row = 0; row < rows; row++) {
      basic[row] = value.length - rows + row;
    }
  }

  /**
   * Corrects the basic solution after the bounds or the right-hand sides have changed. Few rows are
   * then out of balance, so this is cheaper than solving afresh.
   */
  void restart() {
    if (hasDrifted()) {
      reset();
    }
    Arrays.fill(slotOf, 0);
    Arrays.fill(rowSizes, 0);
    for (int j : basic) {
      slotOf[j] = NONE;
    }
    double[] rest = new double[rows];
    for (int row = 0; row < rows; row++) {
      rest[row] = (double) program.rightHandSides[row] / program.unit(row);
    }
    movableCount = 0;
    objective = 0;
    for (int j = 0; j < value.length; j++) {
      boolean isBasic = slotOf[j] == NONE;
      if (lower[j] < upper[j]) {
        addMovable(j, isBasic);
      } else {
        slotOf[j] = NONE;
        value[j] = isBasic ? value[j] : lower[j];
      }
      if (value[j] != 0) {
        subtract(j, rest);
      }
    }
    int[] positions = new int[rows];
    int count = 0;
    for (int row = 0; row < rows; row++) {
      if (Math.abs(rest[row]) > BasisInverse.NEGLIGIBLE) {
        positions[count] = row;
        rest[count++] = rest[row];
      }
    }
    inverse.solve(positions, rest, count, solvedColumn);
    for (int row = 0; row < rows; row++) {
      value[basic[row]] += solvedColumn[row];
      objective += cost[basic[row]] * solvedColumn[row];
    }
    stepCounter.add(2L * value.length + 16L * movableCount);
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
    inverse.select(row);
    computePivotRow();
    int slot = enteringSlot(sign);
    if (slot < 0) {
      Arrays.fill(ray, 0);
      inverse.subtractSelected(-sign / Math.sqrt(inverse.norms[row]), ray);
      return PivotResult.INFEASIBLE;
    }
    double dualStep = reducedCost[slot] / pivotRow[slot];
    updateReducedCosts(dualStep);
    inverse.subtractSelected(-dualStep, duals);
    objective += dualStep * excess;
    exchange(row, movable[slot], excess);
    direction[slot] = 0;
    value[leaving] = bound;
    if (slotOf[leaving] != NONE) {
      direction[slotOf[leaving]] = -sign;
      reducedCost[slotOf[leaving]] = -dualStep;
    }
    return PivotResult.PIVOTED;
  }

  /** The reduced cost of a basic variable is 0, but for the rounding errors of the inverse. */
  private boolean hasDrifted() {
    for (int j : basic) {
      if (!(Math.abs(price(j)) < MAX_DRIFT)) {
        return true;
      }
    }
    return false;
  }

  private void addMovable(int j, boolean isBasic) {
    int slot = movableCount++;
    movable[slot] = j;
    slotOf[j] = slot;
    reducedCost[slot] = isBasic ? 0 : price(j);
    boolean isUp = reducedCost[slot] < (value[j] >= upper[j] ? 1 : -10) * COST_TOLERANCE;
    if (!isBasic) {
      value[j] = isUp ? upper[j] : lower[j];
    }
    direction[slot] = isBasic ? 0 : isUp ? -1 : 1;
    for (int i = 0; i < entryRows[j].length; i++) {
      int row = entryRows[j][i];
      rowSlots[row][rowSizes[row]] = slot;
      rowValues[row][rowSizes[row]++] = entryValues[j][i];
    }
  }

  private double price(int j) {
    return cost[j] - BasisInverse.dot(entryRows[j], entryValues[j], entryRows[j].length, duals);
  }

  private void subtract(int j, double[] byRow) {
    objective += cost[j] * value[j];
    for (int i = 0; i < entryRows[j].length; i++) {
      byRow[entryRows[j][i]] -= value[j] * entryValues[j][i];
    }
  }

  /** Chooses by steepest edge. */
  private int leavingRow() {
    int worst = -1;
    double steepest = 0;
    for (int row = 0; row < rows; row++) {
      int j = basic[row];
      double excess = value[j] > upper[j] ? value[j] - upper[j] : lower[j] - value[j];
      if (excess > FEASIBLE && excess * excess > steepest * inverse.norms[row]) {
        steepest = excess * excess / inverse.norms[row];
        worst = row;
      }
    }
    return worst;
  }

  /** Goes row by row, since most entries of the inverse's row are 0. */
  private void computePivotRow() {
    Arrays.fill(pivotRow, 0, movableCount, 0);
    long steps = 4L * rows + 2L * movableCount;
    for (int i = 0; i < inverse.supportSize; i++) {
      addToPivotRow(inverse.support[i], inverse.entries[i]);
      steps += rowSizes[inverse.support[i]];
    }
    stepCounter.add(steps);
  }

  private void addToPivotRow(int row, double factor) {
    int[] slots = rowSlots[row];
    double[] values = rowValues[row];
    int size = rowSizes[row];
    for (int i = 0; i < size; i++) {
      pivotRow[slots[i]] += factor * values[i];
    }
  }

  /** Harris's ratio test: of the variables that nearly tie, the one with the largest pivot. */
  private int enteringSlot(double sign) {
    double longest = LONGEST_STEP;
    int count = 0;
    for (int slot = 0; slot < movableCount; slot++) {
      double slope = sign * direction[slot] * pivotRow[slot];
      if (Math.abs(reducedCost[slot]) < longest * slope && slope > SMALLEST_PIVOT) {
        longest = Math.min(longest, (Math.abs(reducedCost[slot]) + COST_TOLERANCE) / slope);
        candidates[count++] = slot;
      }
    }
    int entering = -1;
    double largest = 0;
    for (int i = 0; i < count; i++) {
      double slope = Math.abs(pivotRow[candidates[i]]);
      if (slope > largest && Math.abs(reducedCost[candidates[i]]) <= longest * slope) {
        largest = slope;
        entering = candidates[i];
      }
    }
    return entering;
  }

  private void updateReducedCosts(double dualStep) {
    for (int slot = 0; slot < movableCount; slot++) {
      reducedCost[slot] -= dualStep * pivotRow[slot];
    }
  }

  private void exchange(int row, int entering, double excess) {
    inverse.solve(
        entryRows[entering], entryValues[entering], entryRows[entering].length, solvedColumn);
    double primalStep = excess / solvedColumn[row];
    for (int other = 0; other < rows; other++) {
      value[basic[other]] -= primalStep * solvedColumn[other];
    }
    value[entering] += primalStep;
    inverse.exchange(row, solvedColumn);
    basic[row] = entering;
    savedAt = NONE;
  }
}

package retile.solver.search.sharing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import retile.solver.search.core.SearchStepCounter;

/**
 * A primal simplex that looks for weights of columns which cover the first rows once and keep the
 * others within their limits. It minimises what is left uncovered. A column that becomes unusable
 * only gets a cost, so each solve goes on from the basis of the one before.
 *
 * <p>Its results are only advice: a rounding error can cost time, but never a plan.
 */
final class CoveringSimplex {
  /** A sparse column, with its cost in the current solve. */
  static class CoveringColumn {
    final int[] rows;
    final double[] values;
    double cost;
    boolean isBasic;

    CoveringColumn(int[] rows, double[] values) {
      this.rows = rows;
      this.values = values;
    }
  }

  static final double TOLERANCE = 1e-6;
  private static final double SMALLEST_PIVOT = 1e-7;

  /** Rounding errors add up in the inverse, so it is begun anew after so many pivots. */
  private static final int PIVOTS_PER_INVERSE = 20_000;

  private static final int PIVOTS_PER_SOLVE = 2_000;

  /** A pivot takes the best of so many columns, if one of them improves. */
  private static final int COLUMNS_PER_PRICING = 150;

  final CoveringColumn[] basis;

  /** The weight of each basic column. */
  final double[] weights;

  final double[] duals;
  private final int coverRows;
  private final SearchStepCounter stepCounter;
  private final double[] rightSides;

  /** The inverse of the basis, column by column. */
  private final double[][] inverse;

  private final double[] direction;

  /** First a column for each row that starts in the basis, then the surplus of each covered row. */
  private final List<CoveringColumn> units = new ArrayList<>();

  private int pivots;
  private int nextPriced;

  CoveringSimplex(int coverRows, int rows, SearchStepCounter stepCounter) {
    this.coverRows = coverRows;
    this.stepCounter = stepCounter;
    basis = new CoveringColumn[rows];
    weights = new double[rows];
    duals = new double[rows];
    rightSides = new double[rows];
    direction = new double[rows];
    inverse = new double[rows][rows];
    for (int at = 0; at < rows + coverRows; at++) {
      CoveringColumn unit =
          new CoveringColumn(new int[] {at % rows}, new double[] {at < rows ? 1 : -1});
      unit.cost = at < coverRows ? 1 : 0;
      units.add(unit);
      basis[at % rows] = units.get(at % rows);
    }
  }

  /** Starts anew with other right sides. Each is loosened a little, so that pivots do not stall. */
  void restart(double[] exact) {
    SplittableRandom random = new SplittableRandom(1);
    for (int row = 0; row < basis.length; row++) {
      rightSides[row] = exact[row] + (row < coverRows ? -1 : 1) * random.nextDouble(1e-6, 1e-5);
    }
    resetBasis();
  }

  /** Returns how much is uncovered, or covered by unusable columns. */
  double shortfall() {
    double sum = 0;
    for (int row = 0; row < basis.length; row++) {
      sum += basis[row].cost * weights[row];
    }
    return sum;
  }

  /** Lowers the shortfall as far as these columns can, and returns it. */
  double solve(List<? extends CoveringColumn> columns) {
    if (pivots > PIVOTS_PER_INVERSE) {
      resetBasis();
    }
    computeDuals();
    for (int count = 0; count < PIVOTS_PER_SOLVE && shortfall() > TOLERANCE; count++) {
      CoveringColumn entering = entering(columns);
      if (entering == null || !pivot(entering)) {
        break;
      }
    }
    return shortfall();
  }

  double reducedCost(CoveringColumn column) {
    double cost = column.cost;
    for (int at = 0; at < column.rows.length; at++) {
      cost -= duals[column.rows[at]] * column.values[at];
    }
    return cost;
  }

  private void resetBasis() {
    for (CoveringColumn column : basis) {
      column.isBasic = false;
    }
    for (int row = 0; row < basis.length; row++) {
      basis[row] = units.get(row);
      basis[row].isBasic = true;
      weights[row] = rightSides[row];
      Arrays.fill(inverse[row], 0);
      inverse[row][row] = 1;
    }
    pivots = 0;
    stepCounter.add((long) basis.length * basis.length);
  }

  private void computeDuals() {
    Arrays.fill(duals, 0);
    for (int row = 0; row < basis.length; row++) {
      double cost = basis[row].cost;
      for (int at = 0; cost != 0 && at < duals.length; at++) {
        duals[at] += cost * inverse[at][row];
      }
    }
    stepCounter.add(16L * basis.length);
  }

  private @Nullable CoveringColumn entering(List<? extends CoveringColumn> columns) {
    CoveringColumn best = null;
    double least = -TOLERANCE;
    int priced = 0;
    for (;
        priced < units.size() + columns.size()
            && (best == null || priced < units.size() + COLUMNS_PER_PRICING);
        priced++) {
      CoveringColumn column;
      if (priced < units.size()) {
        column = units.get(priced);
      } else {
        nextPriced = nextPriced + 1 < columns.size() ? nextPriced + 1 : 0;
        column = columns.get(nextPriced);
      }
      double cost = column.isBasic ? 0 : reducedCost(column);
      if (cost < least) {
        best = column;
        least = cost;
      }
    }
    stepCounter.add(8L * priced);
    return best;
  }

  private boolean pivot(CoveringColumn entering) {
    Arrays.fill(direction, 0);
    for (int at = 0; at < entering.rows.length; at++) {
      addTimes(direction, entering.values[at], inverse[entering.rows[at]]);
    }
    int leaving = -1;
    double step = Double.MAX_VALUE;
    for (int row = 0; row < basis.length; row++) {
      if (direction[row] > SMALLEST_PIVOT
          && (Math.max(0, weights[row]) + 1e-10) / direction[row] < step) {
        leaving = row;
        step = (Math.max(0, weights[row]) + 1e-10) / direction[row];
      }
    }
    if (leaving < 0) {
      pivots = PIVOTS_PER_INVERSE + 1;
      return false;
    }
    double gain = reducedCost(entering);
    for (int at = 0; at < inverse.length; at++) {
      duals[at] += gain * eliminate(inverse[at], leaving);
    }
    eliminate(weights, leaving);
    basis[leaving].isBasic = false;
    basis[leaving] = entering;
    entering.isBasic = true;
    pivots++;
    stepCounter.add(basis.length * (16L + basis.length / 4));
    return true;
  }

  /** Applies a pivot to a vector, and returns its new entry in the pivot's row. */
  private double eliminate(double[] vector, int row) {
    double factor = Math.abs(vector[row]) < 1e-13 ? 0 : vector[row] / direction[row];
    if (factor != 0) {
      addTimes(vector, -factor, direction);
    }
    vector[row] = factor;
    return factor;
  }

  private static void addTimes(double[] sum, double factor, double[] vector) {
    for (int at = 0; at < sum.length; at++) {
      sum[at] += factor * vector[at];
    }
  }
}

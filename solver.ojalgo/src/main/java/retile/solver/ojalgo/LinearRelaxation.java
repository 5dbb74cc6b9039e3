package retile.solver.ojalgo;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import retile.allocation.reduce.StepCounter;

/**
 * The linear relaxation of one search node: the free columns, and the rows that can still bind.
 *
 * <p>The simplex's answer is not trusted. Its dual values serve only as multipliers of the rows,
 * from which the bound is recomputed in whole numbers. Any multipliers give a true bound, so a
 * wrong or unfinished answer can slow the search but cannot lose the optimum.
 */
final class LinearRelaxation {
  /** Bounds are in this many parts of a unit of cost. */
  private static final long UNIT = 1 << 20;

  private final List<BinaryProgram.Inequality> rows = new ArrayList<>();
  private final int[] columns;
  private final long[] costs;
  private final long fixedCost;
  private final StepCounter stepCounter;
  private final long[] reducedCosts;
  private long bound;

  /** Takes what is left of the given rows under the bounds. */
  LinearRelaxation(
      BinaryProgram program,
      int[] relaxedRows,
      long[] objective,
      ColumnBounds bounds,
      StepCounter stepCounter) {
    this.stepCounter = stepCounter;
    int[] place = new int[program.columnCount()];
    int count = 0;
    long fixed = 0;
    for (int column = 0; column < place.length; column++) {
      place[column] = bounds.isFree(column) ? count++ : -1;
      fixed += bounds.isOne(column) ? objective[column] : 0;
    }
    fixedCost = fixed;
    columns = new int[count];
    costs = new long[count];
    reducedCosts = new long[count];
    for (int column = 0; column < place.length; column++) {
      if (place[column] >= 0) {
        columns[place[column]] = column;
        costs[place[column]] = objective[column];
      }
    }
    stepCounter.add(2L * place.length);
    for (int row : relaxedRows) {
      addIfBinding(program.row(row), bounds.slack(row), place);
    }
  }

  private void addIfBinding(BinaryProgram.Inequality row, long slack, int[] place) {
    int[] free = new int[row.columns().length];
    long[] coefficients = new long[free.length];
    int length = 0;
    long limit = slack;
    long range = 0;
    for (int entry = 0; entry < free.length; entry++) {
      if (place[row.columns()[entry]] >= 0) {
        free[length] = place[row.columns()[entry]];
        coefficients[length++] = row.coefficients()[entry];
        limit += Math.min(0, row.coefficients()[entry]);
        range += Math.abs(row.coefficients()[entry]);
      }
    }
    stepCounter.add(4L * free.length);
    if (range > slack) {
      rows.add(
          new BinaryProgram.Inequality(
              row.type(), Arrays.copyOf(free, length), Arrays.copyOf(coefficients, length), limit));
    }
  }

  /** Returns the cells of its tableau. */
  long size() {
    return (long) rows.size() * (columns.length + rows.size());
  }

  /**
   * Solves it, and writes the value of each free column.
   *
   * @param limit the most that a wanted solution costs
   */
  void solve(LpSolver simplex, long limit, double[] point) {
    LpSolver.LpSolution answer =
        simplex.solve(rows, costs, Math.max(0, limit - fixedCost), stepCounter);
    for (int index = 0; index < columns.length; index++) {
      point[columns[index]] = answer.values()[index];
    }
    try {
      certify(answer.multipliers());
    } catch (ArithmeticException overflow) {
      certify(new double[rows.size()]);
    }
  }

  /** For multipliers y >= 0, each solution has c·x >= (c + yA)·x - y·b. */
  private void certify(double[] multipliers) {
    bound = Math.multiplyExact(fixedCost, UNIT);
    for (int index = 0; index < columns.length; index++) {
      reducedCosts[index] = Math.multiplyExact(costs[index], UNIT);
    }
    for (int index = 0; index < multipliers.length; index++) {
      BinaryProgram.Inequality row = rows.get(index);
      long multiplier = Math.max(0, Math.round(multipliers[index] * UNIT));
      bound = Math.subtractExact(bound, Math.multiplyExact(multiplier, row.limit()));
      for (int entry = 0; entry < row.columns().length && multiplier > 0; entry++) {
        int column = row.columns()[entry];
        long share = Math.multiplyExact(multiplier, row.coefficients()[entry]);
        reducedCosts[column] = Math.addExact(reducedCosts[column], share);
      }
      stepCounter.add(row.columns().length);
    }
    for (long reducedCost : reducedCosts) {
      bound = Math.addExact(bound, Math.min(0, reducedCost));
    }
  }

  /** Returns a whole number that no solution costs less than. */
  long leastCost() {
    return Math.max(0, Math.floorDiv(Math.max(0, bound) - 1, UNIT) + 1);
  }

  /** Fixes each column whose other value would lift the bound over the limit. */
  void fixByReducedCost(ColumnBounds bounds, long limit) {
    if (bound < Long.MIN_VALUE / 2) {
      return;
    }
    long room = limit * UNIT - bound;
    for (int index = 0; index < columns.length; index++) {
      if (Math.abs(reducedCosts[index]) > room) {
        bounds.fix(columns[index], reducedCosts[index] < 0);
      }
    }
  }
}

package retile.solver.ojalgo;

import java.util.Arrays;
import retile.allocation.reduce.StepCounter;

/**
 * Which columns are fixed at a node of the search. Fixing one tightens the others through the rows,
 * in whole numbers; when all are fixed without a conflict they satisfy the program exactly.
 */
final class ColumnBounds {
  private static final byte FREE = -1;

  private final BinaryProgram program;
  private final StepCounter stepCounter;
  private final byte[] values;
  private final int[] trail;
  private int trailSize;

  /** For each row, its limit less the least that its sum can still be. */
  private final long[] slack;

  private final long[] limits;
  private final long[] largestCoefficient;

  /** At {@code 2 * column + value}: the rows whose slack that value uses up, and by how much. */
  private final int[] starts;

  private final int[] usedRows;
  private final long[] usedSlack;

  private final int[] pending;
  private final boolean[] isPending;
  private int pendingCount;
  private int conflict;

  ColumnBounds(BinaryProgram program, StepCounter stepCounter) {
    this.program = program;
    this.stepCounter = stepCounter;
    values = new byte[program.columnCount()];
    Arrays.fill(values, FREE);
    trail = new int[values.length];
    slack = new long[program.rowCount()];
    limits = new long[slack.length];
    largestCoefficient = new long[slack.length];
    pending = new int[slack.length];
    isPending = new boolean[slack.length];
    starts = new int[2 * values.length + 1];
    for (int index = 0; index < slack.length; index++) {
      BinaryProgram.Inequality row = program.row(index);
      limits[index] = row.limit();
      slack[index] = row.limit();
      for (int entry = 0; entry < row.columns().length; entry++) {
        slack[index] -= Math.min(0, row.coefficients()[entry]);
        largestCoefficient[index] =
            Math.max(largestCoefficient[index], Math.abs(row.coefficients()[entry]));
        starts[key(row, entry)]++;
      }
      enqueueIfTight(index);
      stepCounter.add(4L * row.columns().length);
    }
    for (int key = 1; key < starts.length; key++) {
      starts[key] += starts[key - 1];
    }
    usedRows = new int[starts[starts.length - 1]];
    usedSlack = new long[usedRows.length];
    for (int index = 0; index < slack.length; index++) {
      BinaryProgram.Inequality row = program.row(index);
      for (int entry = 0; entry < row.columns().length; entry++) {
        int at = --starts[key(row, entry)];
        usedRows[at] = index;
        usedSlack[at] = Math.abs(row.coefficients()[entry]);
      }
      stepCounter.add(8L * row.columns().length);
    }
  }

  private static int key(BinaryProgram.Inequality row, int entry) {
    return 2 * row.columns()[entry] + (row.coefficients()[entry] > 0 ? 1 : 0);
  }

  boolean isFree(int column) {
    return values[column] == FREE;
  }

  boolean isOne(int column) {
    return values[column] == 1;
  }

  long limit(int row) {
    return limits[row];
  }

  /** Changes a row's limit. Before raising it, undo all that was fixed under the lower one. */
  void setLimit(int row, long limit) {
    slack[row] += limit - limits[row];
    limits[row] = limit;
    enqueueIfTight(row);
  }

  /** Fixes a column, and returns false if it has the other value. Then call {@link #propagate}. */
  boolean fix(int column, boolean one) {
    if (!isFree(column)) {
      return isOne(column) == one;
    }
    values[column] = (byte) (one ? 1 : 0);
    trail[trailSize++] = column;
    int key = 2 * column + values[column];
    for (int at = starts[key]; at < starts[key + 1]; at++) {
      slack[usedRows[at]] -= usedSlack[at];
      enqueueIfTight(usedRows[at]);
    }
    stepCounter.add(2 + 2L * (starts[key + 1] - starts[key]));
    return true;
  }

  /** Fixes all that the rows force, and returns false if one of them cannot hold. */
  boolean propagate() {
    while (pendingCount > 0) {
      int index = pending[--pendingCount];
      isPending[index] = false;
      if (slack[index] < 0) {
        conflict = index;
        return false;
      }
      BinaryProgram.Inequality row = program.row(index);
      int[] columns = row.columns();
      for (int entry = 0; entry < columns.length; entry++) {
        if (values[columns[entry]] == FREE && Math.abs(row.coefficients()[entry]) > slack[index]) {
          fix(columns[entry], row.coefficients()[entry] < 0);
        }
      }
      stepCounter.add(4 + columns.length);
    }
    return true;
  }

  /** Returns the row that made {@link #propagate} fail last. */
  int conflict() {
    return conflict;
  }

  /** Returns a mark to undo to. Take it only after {@link #propagate} has succeeded. */
  int mark() {
    return trailSize;
  }

  /** Frees the columns fixed since a mark. */
  void undo(int mark) {
    while (pendingCount > 0) {
      isPending[pending[--pendingCount]] = false;
    }
    while (trailSize > mark) {
      int column = trail[--trailSize];
      int key = 2 * column + values[column];
      for (int at = starts[key]; at < starts[key + 1]; at++) {
        slack[usedRows[at]] += usedSlack[at];
      }
      values[column] = FREE;
    }
  }

  /** Returns by how much a row's sum may still exceed the least that it can be. */
  long slack(int row) {
    return slack[row];
  }

  private void enqueueIfTight(int row) {
    if (slack[row] < largestCoefficient[row] && !isPending[row]) {
      isPending[row] = true;
      pending[pendingCount++] = row;
    }
  }
}

package retile.solver.ojalgo;

import java.util.Arrays;

/** The left side of a row, built term by term. */
final class RowBuilder {
  private int[] columns = new int[8];
  private long[] coefficients = new long[8];
  private int length;

  /** Adds a term for a column that the row does not have yet. */
  RowBuilder plus(long coefficient, int column) {
    if (coefficient != 0) {
      if (length == columns.length) {
        columns = Arrays.copyOf(columns, 2 * length);
        coefficients = Arrays.copyOf(coefficients, 2 * length);
      }
      columns[length] = column;
      coefficients[length++] = coefficient;
    }
    return this;
  }

  /** Returns a new row with each coefficient multiplied. */
  RowBuilder times(long factor) {
    RowBuilder copy = new RowBuilder();
    for (int term = 0; term < length; term++) {
      copy.plus(factor * coefficients[term], columns[term]);
    }
    return copy;
  }

  /** Returns the most that the row can sum to. */
  long largestSum() {
    long sum = 0;
    for (int term = 0; term < length; term++) {
      sum += Math.max(0, coefficients[term]);
    }
    return sum;
  }

  /** Adds the row to a program, and returns its index. */
  int addTo(BinaryProgram program, BinaryProgram.RowType type, long limit) {
    return program.add(
        type, Arrays.copyOf(columns, length), Arrays.copyOf(coefficients, length), limit);
  }

  /** Adds the row to a program, unless no values of its columns could break it. */
  void addIfBinding(BinaryProgram program, BinaryProgram.RowType type, long limit) {
    if (largestSum() > limit) {
      addTo(program, type, limit);
    }
  }
}

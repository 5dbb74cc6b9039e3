package retile.solver.ojalgo;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import retile.allocation.reduce.SolveAbortedException;
import retile.allocation.reduce.StepCounter;

/** A 0/1 integer program: columns that are 0 or 1, and rows of the form {@code a·x <= limit}. */
final class BinaryProgram {
  /** With 12 bytes for each, by row and by column, this fits a heap of 256 MB. */
  private static final long MAX_ENTRIES = 5_000_000;

  /** How the search treats a row. */
  enum RowType {
    /** No negative coefficients. Part of the linear relaxation. */
    PACKING,
    /** Coefficients of both signs. Part of the linear relaxation. */
    LINKING,
    /** All coefficients -1: so many of its columns must be 1. Relaxed, and branched on. */
    COVERING,
    /** As covering, but never branched on: the covering rows decide it. */
    DEPENDENT,
    /** Enforced by bound tightening alone: there are many, and they add little to a relaxation. */
    IMPLICATION
  }

  /** One inequality. The limit is where it starts; a search may lower it. */
  @SuppressWarnings("ArrayRecordComponent") // Read in the innermost loops, and never compared.
  record Inequality(RowType type, int[] columns, long[] coefficients, long limit) {}

  private final List<Inequality> rows = new ArrayList<>();
  private int columnCount;
  private final StepCounter stepCounter;
  private long entries;
  private boolean hasImplications;

  BinaryProgram(int columnCount, StepCounter stepCounter) {
    this.columnCount = columnCount;
    this.stepCounter = stepCounter;
  }

  /** Adds a column, and returns its index. */
  int addColumn() {
    return columnCount++;
  }

  /** Adds a row, and returns its index. */
  int add(RowType type, int[] columns, long[] coefficients, long limit) {
    entries += 4 + columns.length;
    if (entries > MAX_ENTRIES) {
      throw new SolveAbortedException("the program would be too large");
    }
    stepCounter.add(16 + 4L * columns.length);
    rows.add(new Inequality(type, columns, coefficients, limit));
    return rows.size() - 1;
  }

  /** Adds: at most so many of the columns are 1. */
  void atMost(int count, int[] columns) {
    if (columns.length > count) {
      add(RowType.PACKING, columns, filled(columns.length, 1), count);
    }
  }

  /** Adds: exactly so many of the columns are 1. Each column must be in one such row. */
  void exactly(int count, int[] columns) {
    exactly(RowType.COVERING, count, columns);
  }

  private void exactly(RowType type, int count, int[] columns) {
    add(type, columns, filled(columns.length, -1), -count);
    // Costs are never negative, so a relaxation gains nothing by covering more.
    add(RowType.IMPLICATION, columns, filled(columns.length, 1), count);
  }

  /** Adds: the last column, which is in no covering row, is 1 just when none of the others is. */
  void complement(int[] columns) {
    exactly(RowType.DEPENDENT, 1, columns);
  }

  /** Adds: if the first column is 1, so is one of the others. */
  void implies(int[] columns) {
    long[] coefficients = filled(columns.length, -1);
    coefficients[0] = 1;
    add(RowType.IMPLICATION, columns, coefficients, 0);
    hasImplications = true;
  }

  /** Returns whether its relaxation leaves out rules, and so is weak. */
  boolean hasImplications() {
    return hasImplications;
  }

  int columnCount() {
    return columnCount;
  }

  long entryCount() {
    return entries;
  }

  int rowCount() {
    return rows.size();
  }

  Inequality row(int index) {
    return rows.get(index);
  }

  /** Returns the indices of the rows that have one of these types. */
  int[] rows(RowType... types) {
    List<RowType> wanted = List.of(types);
    int[] indices = new int[rows.size()];
    int count = 0;
    for (int index = 0; index < indices.length; index++) {
      if (wanted.contains(rows.get(index).type())) {
        indices[count++] = index;
      }
    }
    stepCounter.add(indices.length);
    return Arrays.copyOf(indices, count);
  }

  private static long[] filled(int length, long coefficient) {
    long[] coefficients = new long[length];
    Arrays.fill(coefficients, coefficient);
    return coefficients;
  }
}

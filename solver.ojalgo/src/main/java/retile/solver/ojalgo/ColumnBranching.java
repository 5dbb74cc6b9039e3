package retile.solver.ojalgo;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import retile.allocation.reduce.StepCounter;

/** Branches on a fractional column, or else in the covering row that has least room. */
final class ColumnBranching implements BranchingRule {
  private static final double TOLERANCE = 1e-6;

  private final BinaryProgram program;
  private final int[] coveringRows;
  private final ColumnBounds bounds;
  private final StepCounter stepCounter;
  private final int[] coveringOf;
  private final int[] rowCounts;
  private final long[] failures;
  private int last;

  ColumnBranching(BinaryProgram program, ColumnBounds bounds, StepCounter stepCounter) {
    this.program = program;
    coveringRows = program.rows(BinaryProgram.RowType.COVERING);
    this.bounds = bounds;
    this.stepCounter = stepCounter;
    coveringOf = new int[program.columnCount()];
    // The last count is for the columns of no covering row.
    failures = new long[coveringRows.length + 1];
    Arrays.fill(coveringOf, coveringRows.length);
    for (int index = 0; index < coveringRows.length; index++) {
      for (int column : program.row(coveringRows[index]).columns()) {
        coveringOf[column] = index;
      }
    }
    rowCounts = new int[coveringOf.length];
    for (int row : program.rows(BinaryProgram.RowType.PACKING)) {
      for (int column : program.row(row).columns()) {
        rowCounts[column] += program.row(row).limit() == 1 ? 1 : 0;
      }
      stepCounter.add(program.row(row).columns().length);
    }
  }

  /** Counts a failure for the covering rows of a violated row's first and last columns. */
  @Override
  public void recordFailure(int row) {
    int[] columns = program.row(row).columns();
    if (columns.length > 0) {
      failures[coveringOf[columns[0]]]++;
      failures[coveringOf[columns[columns.length - 1]]]++;
    }
  }

  /** Counts a failure for the covering row of the latest branch. */
  @Override
  public void recordFailureOfLastBranch() {
    failures[last]++;
  }

  @Override
  public int next(double @Nullable [] point, long[] objective) {
    int column = point == null || program.hasImplications() ? -1 : fractional(point);
    if (column < 0) {
      column = inTightestRow(point, objective);
    }
    if (column >= 0) {
      last = coveringOf[column];
    }
    return column;
  }

  /** Prefers a column that is near 1 and in many rows: large placements are the hard ones. */
  private int fractional(double[] point) {
    int best = -1;
    double bestScore = 0;
    for (int column = 0; column < point.length; column++) {
      double value = point[column];
      if (bounds.isFree(column) && value > TOLERANCE && value < 1 - TOLERANCE) {
        double score = value * (1.0 + rowCounts[column]) * (1.0 + rowCounts[column]);
        if (score > bestScore) {
          best = column;
          bestScore = score;
        }
      }
    }
    stepCounter.add(point.length);
    return best;
  }

  private int inTightestRow(double @Nullable [] point, long[] objective) {
    int tightest = -1;
    double least = Double.POSITIVE_INFINITY;
    for (int index = 0; index < coveringRows.length; index++) {
      // A row that is covered has no free column left, and so no slack.
      long slack = bounds.slack(coveringRows[index]);
      double room = (slack + 1.0) / (1.0 + failures[index]);
      if (slack > 0 && room < least) {
        tightest = index;
        least = room;
      }
    }
    if (tightest < 0) {
      return -1;
    }
    int best = -1;
    double bestScore = Double.NEGATIVE_INFINITY;
    int[] columns = program.row(coveringRows[tightest]).columns();
    for (int column : columns) {
      double score = point == null ? (double) -objective[column] : point[column];
      if (bounds.isFree(column) && (best < 0 || score > bestScore)) {
        best = column;
        bestScore = score;
      }
    }
    stepCounter.add(coveringRows.length + columns.length);
    return best;
  }
}

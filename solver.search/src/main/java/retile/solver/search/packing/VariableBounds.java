package retile.solver.search.packing;

import java.util.Arrays;
import retile.solver.search.core.SearchStepCounter;

/** The bounds of a program's variables during a search. Fixings are undone in reverse order. */
final class VariableBounds {
  final int[] lower;
  final int[] upper;

  private final PackingProgram program;
  private final SearchStepCounter stepCounter;

  /** For each exclusive row, its columns. */
  private final int[][] rivals;

  private final int[] trail;
  private int trailSize;

  VariableBounds(PackingProgram program, SearchStepCounter stepCounter) {
    this.program = program;
    this.stepCounter = stepCounter;
    int columnCount = program.columns.size();
    lower = new int[columnCount + program.rowCount];
    upper = new int[lower.length];
    trail = new int[lower.length];
    Arrays.fill(upper, 1);
    System.arraycopy(program.maxSlacks, 0, upper, columnCount, program.rowCount);
    int[] counts = new int[program.rowCount];
    for (PackingColumn column : program.columns) {
      for (int row : column.rows) {
        counts[row]++;
      }
    }
    rivals = new int[counts.length][];
    for (int row = 0; row < counts.length; row++) {
      rivals[row] = new int[program.exclusiveRows.get(row) ? counts[row] : 0];
    }
    for (int j = 0; j < columnCount; j++) {
      for (int row : program.columns.get(j).rows) {
        if (rivals[row].length > 0) {
          rivals[row][--counts[row]] = j;
        }
      }
    }
    stepCounter.add(4L * program.entryCount);
  }

  boolean isFree(int variable) {
    return lower[variable] < upper[variable];
  }

  /** Fixes a 0/1 variable at 0, if it is free. */
  void exclude(int variable) {
    if (isFree(variable)) {
      upper[variable] = 0;
      trail[trailSize++] = variable;
    }
  }

  /** Fixes a 0/1 variable at 1, if it is free, and the columns that conflict with it at 0. */
  void include(int variable) {
    if (!isFree(variable)) {
      return;
    }
    lower[variable] = 1;
    trail[trailSize++] = variable;
    if (variable < program.columns.size()) {
      for (int row : program.columns.get(variable).rows) {
        for (int rival : rivals[row]) {
          exclude(rival);
        }
        stepCounter.add(2L * rivals[row].length);
      }
    }
  }

  /** Returns the number of fixings so far. */
  int mark() {
    return trailSize;
  }

  /** Undoes the fixings since a mark. */
  void undo(int mark) {
    while (trailSize > mark) {
      int variable = trail[--trailSize];
      lower[variable] = 0;
      upper[variable] = 1;
    }
  }
}

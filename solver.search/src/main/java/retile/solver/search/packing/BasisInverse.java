package retile.solver.search.packing;

import java.util.Arrays;
import retile.solver.search.core.SearchStepCounter;

/** The explicit inverse of a simplex basis, with the squared length of each of its rows. */
final class BasisInverse {
  static final double NEGLIGIBLE = 1e-11;
  private static final double SMALLEST_NORM = 1e-7;

  final double[][] rows;
  final double[] norms;

  /** The positions and values of the entries of the {@linkplain #select selected} row. */
  final int[] support;

  final double[] entries;
  int supportSize;

  private final SearchStepCounter stepCounter;

  BasisInverse(int size, SearchStepCounter stepCounter) {
    this.stepCounter = stepCounter;
    rows = new double[size][];
    norms = new double[size];
    support = new int[size];
    entries = new double[size];
    for (int row = 0; row < size; row++) {
      rows[row] = new double[size];
      stepCounter.add(size);
    }
  }

  void setIdentity() {
    for (int row = 0; row < rows.length; row++) {
      Arrays.fill(rows[row], 0);
      rows[row][row] = 1;
      norms[row] = 1;
      stepCounter.add(rows.length / 4);
    }
  }

  void copyFrom(BasisInverse other) {
    for (int row = 0; row < rows.length; row++) {
      System.arraycopy(other.rows[row], 0, rows[row], 0, rows.length);
      norms[row] = other.norms[row];
      stepCounter.add(rows.length / 4);
    }
  }

  /** Lists the entries of a row that are not 0. */
  void select(int row) {
    double[] source = rows[row];
    int size = 0;
    double norm = 0;
    for (int k = 0; k < source.length; k++) {
      double entry = source[k];
      if (Math.abs(entry) > NEGLIGIBLE) {
        support[size] = k;
        entries[size++] = entry;
        norm += entry * entry;
      }
    }
    supportSize = size;
    norms[row] = norm;
  }

  /** Multiplies the inverse by a sparse column. */
  void solve(int[] positions, double[] values, int count, double[] result) {
    for (int row = 0; row < rows.length; row++) {
      result[row] = dot(positions, values, count, rows[row]);
    }
    stepCounter.add((2L + count) * rows.length);
  }

  /**
   * Replaces the basic variable of the selected row by one whose {@linkplain #solve solved} column
   * is given.
   */
  void exchange(int row, double[] column) {
    double pivot = column[row];
    long steps = 4L * rows.length;
    for (int other = 0; other < rows.length; other++) {
      if (other != row && Math.abs(column[other]) > NEGLIGIBLE) {
        double factor = column[other] / pivot;
        double product = subtractSelected(factor, rows[other]);
        norms[other] =
            Math.max(SMALLEST_NORM, norms[other] + factor * (factor * norms[row] - 2 * product));
        steps += supportSize;
      }
    }
    Arrays.fill(rows[row], 0);
    subtractSelected(-1 / pivot, rows[row]);
    norms[row] /= pivot * pivot;
    stepCounter.add(steps);
  }

  /**
   * Subtracts a multiple of the selected row from a vector, and returns their product before that.
   */
  double subtractSelected(double factor, double[] target) {
    double product = 0;
    for (int i = 0; i < supportSize; i++) {
      int k = support[i];
      double before = target[k];
      product += before * entries[i];
      target[k] = before - factor * entries[i];
    }
    return product;
  }

  /** Returns the product of a sparse vector and a dense one. */
  static double dot(int[] positions, double[] values, int count, double[] dense) {
    double sum = 0;
    for (int i = 0; i < count; i++) {
      sum += values[i] * dense[positions[i]];
    }
    return sum;
  }
}

package retile.solver.ojalgo;

import java.util.List;
import retile.allocation.reduce.StepCounter;

/**
 * Minimises the cost of a linear program whose columns lie between 0 and 1. Its answer may be
 * wrong.
 */
interface LpSolver {
  /** The value of each column, and the dual value of each row. */
  @SuppressWarnings("ArrayRecordComponent") // Handed over once, and never compared.
  record LpSolution(double[] values, double[] multipliers) {}

  /**
   * Solves one program. If it has no solution, the multipliers should show a bound over the limit.
   */
  LpSolution solve(
      List<BinaryProgram.Inequality> rows, long[] costs, long limit, StepCounter stepCounter);
}

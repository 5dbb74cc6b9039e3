package retile.solver.ojalgo;

import java.time.Duration;
import java.util.List;
import org.ojalgo.optimisation.Optimisation;
import org.ojalgo.optimisation.linear.LinearSolver;
import org.ojalgo.structure.Mutate2D;
import retile.allocation.reduce.SolveAbortedException;
import retile.allocation.reduce.StepCounter;
import retile.api.solver.Budget;

/** Hands a linear program to ojAlgo's dual simplex, on the calling thread. */
final class OjalgoSimplex implements LpSolver {
  /**
   * A covering row may be violated at a penalty of this many times the limit, so that every program
   * is feasible and has dual values.
   */
  private static final double SHORTFALL_PENALTY = 100;

  /** Equal costs make the simplex stall; distinct ones also favour the earlier placements. */
  private static final double PERTURBATION = 1e-3;

  private static final long MAX_DENSE_CELLS = 300_000;
  private static final long MAX_UNPOLLED_CELLS = 10_000;
  private static final int PIVOTS_PER_ROW = 30;

  private final long maxDenseCells;

  OjalgoSimplex() {
    this(MAX_DENSE_CELLS);
  }

  /** Uses a sparse, revised simplex in place of a tableau with more than so many cells. */
  OjalgoSimplex(long maxDenseCells) {
    this.maxDenseCells = maxDenseCells;
  }

  /** Solves a tiny program in both of ojAlgo's forms, to load their classes. */
  static void loadClasses() {
    StepCounter stepCounter = new StepCounter(Budget.of(Duration.ofMinutes(1)));
    BinaryProgram program = new BinaryProgram(3, stepCounter);
    program.exactly(2, new int[] {0, 1, 2});
    program.atMost(1, new int[] {0, 1});
    for (long maxDenseCells : new long[] {MAX_DENSE_CELLS, 0}) {
      List<BinaryProgram.Inequality> rows = List.of(program.row(0), program.row(2));
      new OjalgoSimplex(maxDenseCells).solve(rows, new long[] {1, 2, 3}, 5, stepCounter);
    }
  }

  @Override
  public LpSolution solve(
      List<BinaryProgram.Inequality> rows, long[] costs, long limit, StepCounter stepCounter) {
    LpSolution answer = new LpSolution(new double[costs.length], new double[rows.size()]);
    if (rows.isEmpty()) {
      return answer;
    }
    stepCounter.poll();
    LinearSolver solver = build(rows, costs, limit, stepCounter);
    stepCounter.poll();
    Optimisation.Result result;
    try {
      result = solver.solve();
    } catch (SolveAbortedException aborted) {
      throw aborted;
    } catch (RuntimeException numericalTrouble) {
      // An answer of zeros prunes nothing, and the search goes on by branching.
      return answer;
    }
    stepCounter.poll();
    for (int column = 0; column < costs.length; column++) {
      answer.values()[column] = result.doubleValue(column);
    }
    for (int row = 0; row < rows.size(); row++) {
      answer.multipliers()[row] = solver.getDualMultiplier(row);
    }
    return answer;
  }

  private LinearSolver build(
      List<BinaryProgram.Inequality> rows, long[] costs, long limit, StepCounter stepCounter) {
    double[] limits = new double[rows.size()];
    int width = costs.length;
    for (int row = 0; row < limits.length; row++) {
      limits[row] = (double) rows.get(row).limit();
      width += limits[row] < 0 ? 1 : 0;
    }
    double[] objective = new double[width];
    double[] upper = new double[width];
    for (int column = 0; column < width; column++) {
      boolean shortfall = column >= costs.length;
      double scatter = (column * 0.6180339887) % 1;
      objective[column] =
          shortfall
              ? SHORTFALL_PENALTY * (limit + 1.0)
              : costs[column] + PERTURBATION * (0.1 + scatter) / 2;
      upper[column] = shortfall ? Double.POSITIVE_INFINITY : 1;
    }
    LinearSolver.Builder builder = LinearSolver.newBuilder(objective).upper(upper);
    Mutate2D body = builder.inequalities(limits);
    int shortfall = costs.length;
    for (int index = 0; index < limits.length; index++) {
      BinaryProgram.Inequality row = rows.get(index);
      for (int entry = 0; entry < row.columns().length; entry++) {
        body.set(index, row.columns()[entry], (double) row.coefficients()[entry]);
      }
      if (limits[index] < 0) {
        body.set(index, shortfall++, -1.0);
      }
      stepCounter.add(16L * row.columns().length);
    }
    Optimisation.Options options = new Optimisation.Options();
    long cells = (long) limits.length * (width + limits.length);
    options.sparse = cells > maxDenseCells;
    if (cells > MAX_UNPOLLED_CELLS) {
      options.logger_solver = LinearSolver.class;
      options.logger_detailed = true;
      options.logger_appender = new BudgetPollingLogger(stepCounter, width + 16L * limits.length);
    }
    options.iterations_abort = 100 + PIVOTS_PER_ROW * limits.length;
    return builder.build(options);
  }
}

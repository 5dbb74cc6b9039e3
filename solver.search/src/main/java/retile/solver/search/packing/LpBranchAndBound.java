package retile.solver.search.packing;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import retile.solver.search.core.SearchMethod;
import retile.solver.search.core.SearchModel;
import retile.solver.search.core.SearchStepCounter;

/**
 * Branch and bound on the linear relaxation of a packing problem. The dual values of the tiles
 * generalise every counting argument, such as too few tiles in all, of one chessboard colour, or in
 * one corner.
 *
 * <p>Rounding cannot make it wrong. A bound is recomputed from the dual values alone and must pass
 * the limit by a margin, and a solution is checked row by row. The move limit may fall between
 * runs.
 */
final class LpBranchAndBound implements DecisionProcedure {
  private static final double MARGIN = 1e-6;
  private static final double FRACTIONAL = 1e-5;
  private static final double BOUND_CHECK_STEP = 0.02;
  private static final double PRIORITY_WEIGHT = 100;
  private static final int PIVOTS_PER_ROW = 50;

  private record ColumnDecision(int column, int trailSize) {}

  private final PackingProblem problem;
  private final PackingProgram program;
  private final List<PackingColumn> columns;
  private final DualSimplex simplex;
  private final SearchStepCounter stepCounter;
  private final double[] reducedCosts;
  private final int[] trail;
  private final Deque<ColumnDecision> decisions = new ArrayDeque<>();
  private int trailSize;
  private int pivots;
  private double nextBoundCheck;
  private int[] solution = SearchModel.NONE;

  private LpBranchAndBound(PackingProblem problem, PackingProgram program) {
    this.problem = problem;
    this.program = program;
    columns = program.columns;
    stepCounter = problem.model.stepCounter();
    simplex = new DualSimplex(program, stepCounter);
    reducedCosts = new double[columns.size()];
    trail = new int[columns.size()];
  }

  /** Returns the procedure; one that never decides, if the program would be too large. */
  static DecisionProcedure of(PackingProblem problem) {
    PackingProgram program = new PackingProgram(problem);
    if (!program.isTooLarge() && problem.model.uses(SearchMethod.RELAXATION)) {
      return new LpBranchAndBound(problem, program);
    }
    return new DecisionProcedure() {
      @Override
      public SearchOutcome run(long steps) {
        return SearchOutcome.UNDECIDED;
      }

      @Override
      public int[] solution() {
        return SearchModel.NONE;
      }
    };
  }

  @Override
  public SearchOutcome run(long steps) {
    for (long until = stepCounter.steps() + steps; stepCounter.steps() < until; ) {
      if (pivots++ == 0) {
        simplex.restart();
        nextBoundCheck = 0;
      }
      DualSimplex.PivotResult state = simplex.pivot();
      boolean stalled = pivots > PIVOTS_PER_ROW * program.rowCount;
      if (isRefuted(state)) {
        if (!backtrack()) {
          return SearchOutcome.IMPOSSIBLE;
        }
      } else if (state != DualSimplex.PivotResult.PIVOTED || stalled) {
        pivots = 0;
        if (state == DualSimplex.PivotResult.OPTIMAL && roundsToSolution()) {
          return SearchOutcome.FOUND;
        }
        if (!branch(state == DualSimplex.PivotResult.OPTIMAL)) {
          if (roundsToSolution()) {
            return SearchOutcome.FOUND;
          }
          if (!backtrack()) {
            return SearchOutcome.IMPOSSIBLE;
          }
        }
      }
    }
    return SearchOutcome.UNDECIDED;
  }

  @Override
  public int[] solution() {
    return solution;
  }

  private int moveLimit() {
    return problem.moveLimit - program.fixedMoves;
  }

  private boolean isRefuted(DualSimplex.PivotResult state) {
    if (state == DualSimplex.PivotResult.INFEASIBLE) {
      return bound(simplex.ray, 0) > MARGIN;
    }
    if (state == DualSimplex.PivotResult.PIVOTED) {
      if (simplex.objective - moveLimit() < nextBoundCheck + BOUND_CHECK_STEP) {
        return false;
      }
      nextBoundCheck = 1.5 * (simplex.objective - moveLimit());
    }
    double room = moveLimit() + MARGIN - bound(simplex.duals, 1);
    for (int j = 0;
        room >= 0 && state == DualSimplex.PivotResult.OPTIMAL && j < trail.length;
        j++) {
      if (isFree(j) && Math.abs(reducedCosts[j]) > room) {
        fix(j, reducedCosts[j] > 0 ? 0 : 1);
      }
    }
    return room < 0;
  }

  /** Returns the Lagrangian bound for any dual values, with moves weighed by 1 or 0. */
  private double bound(double[] duals, int moveWeight) {
    double bound = 0;
    double magnitude = 0;
    for (int row = 0; row < duals.length; row++) {
      bound +=
          duals[row] * program.rightHandSides[row]
              - Math.max(0, duals[row]) * program.maxSlacks[row];
      magnitude += Math.abs(duals[row]) * (1 + Math.abs(program.rightHandSides[row]));
    }
    long steps = trail.length;
    for (int j = 0; j < trail.length; j++) {
      if (simplex.upper[j] > 0) {
        PackingColumn column = columns.get(j);
        reducedCosts[j] = moveWeight * column.moves - column.dot(duals);
        bound += isFree(j) ? Math.min(0, reducedCosts[j]) : reducedCosts[j];
        steps += 2L * column.rows.length;
      }
    }
    stepCounter.add(steps);
    // The sum's own rounding error grows with the dual values.
    return bound - 1e-9 * magnitude;
  }

  /** Sets a column to 1, and returns false if none is free. */
  private boolean branch(boolean guided) {
    int chosen = -1;
    double best = -1;
    for (int j = 0; j < trail.length; j++) {
      if (isFree(j)) {
        double score = score(columns.get(j), simplex.value[j]);
        if (chosen < 0 || score > best) {
          best = score;
          chosen = j;
        }
      }
    }
    stepCounter.add(2L * trail.length);
    if (!guided) {
      simplex.reset();
    }
    if (chosen >= 0) {
      decisions.push(new ColumnDecision(chosen, trailSize));
      fix(chosen, 1);
    }
    return chosen >= 0;
  }

  /**
   * Ranks fractional columns. Whether an item stays splits the search most evenly; otherwise large
   * items come first, where the relaxation nearly has them.
   */
  private double score(PackingColumn column, double value) {
    if (value < FRACTIONAL || value > 1 - FRACTIONAL) {
      return 0;
    }
    double size = column.itemClass.size;
    double weight =
        column.itemClass.allocator && problem.limitsDistance() ? PRIORITY_WEIGHT : size * size;
    if (column.item == PackingColumn.ANY_ITEM || column.item == problem.restricted) {
      return weight * value;
    }
    return weight * Math.min(value, 1 - value) * (column.moves == 0 ? PRIORITY_WEIGHT : 1);
  }

  /** Sets the last column chosen to 0 instead. */
  private boolean backtrack() {
    if (decisions.isEmpty()) {
      return false;
    }
    ColumnDecision last = decisions.pop();
    while (trailSize > last.trailSize()) {
      int j = trail[--trailSize];
      simplex.lower[j] = 0;
      simplex.upper[j] = 1;
    }
    fix(last.column(), 0);
    pivots = 0;
    return true;
  }

  private boolean roundsToSolution() {
    List<PackingColumn> chosen = new ArrayList<>();
    double[] sums = new double[program.rowCount];
    int moves = 0;
    for (int j = 0; j < trail.length; j++) {
      if ((isFree(j) ? simplex.value[j] : simplex.lower[j]) > 0.5) {
        PackingColumn column = columns.get(j);
        chosen.add(column);
        moves += column.moves;
        for (int i = 0; i < column.rows.length; i++) {
          sums[column.rows[i]] += column.values[i];
        }
      }
    }
    // Each row's sum is a whole number of its units, none of which is as small as the margin.
    for (int row = 0; row < sums.length; row++) {
      double shortfall = program.rightHandSides[row] - sums[row];
      if (shortfall < -MARGIN / 100 || shortfall > program.maxSlacks[row] + MARGIN / 100) {
        return false;
      }
    }
    solution = program.solution(chosen);
    return moves <= moveLimit();
  }

  private boolean isFree(int j) {
    return simplex.lower[j] < simplex.upper[j];
  }

  private void fix(int j, int value) {
    simplex.lower[j] = value;
    simplex.upper[j] = value;
    trail[trailSize++] = j;
  }
}

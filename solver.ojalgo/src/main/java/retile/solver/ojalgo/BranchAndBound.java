package retile.solver.ojalgo;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.Optional;
import java.util.function.Function;
import retile.allocation.reduce.OptimisationModel;
import retile.allocation.reduce.StepCounter;

/**
 * Finds solutions of a 0/1 program, depth first, pruned by linear relaxations.
 *
 * <p>ojAlgo's own integer solver is not used: it takes a relaxation that failed for an infeasible
 * one, runs on a shared pool of threads, and cannot be asked to poll a budget.
 */
final class BranchAndBound {
  private static final double TOLERANCE = 1e-6;
  private static final long FIRST_RESTART_FAILURES = 100;

  /** Past this a single pivot or factorisation, which cannot be interrupted, takes too long. */
  private static final long MAX_RELAXATION_CELLS = 40_000_000;

  /**
   * A weak relaxation is solved only if it is small, and is skipped for a while after it fails to
   * prune.
   */
  private static final long MAX_WEAK_RELAXATION_CELLS = 300_000;

  private static final long PAUSE_STEPS_PER_CELL = 64;

  /** Building a relaxation, even one that is then not solved, takes about this many steps. */
  private static final long BUILDING_STEPS_PER_ENTRY = 64;

  private final BinaryProgram program;
  private final StepCounter stepCounter;
  private final LpSolver simplex;
  private final ColumnBounds bounds;
  private final BranchingRule branching;
  private final int[] relaxedRows;
  private final double[] point;
  private final long[] objective;
  private int[] objectiveRows = {};
  private final boolean consistent;
  private boolean hasPoint;
  private boolean exhausted;
  private long pausedUntilStep;

  /** The steps spent in relaxations, which {@link #searchSteps} leaves out. */
  private long relaxationSteps;

  /** The search steps when the current node was entered, or its relaxation last solved. */
  private long nodeStart;

  /** A column set to 1, and what to restore before it is set to 0. */
  private record OpenBranch(int column, int mark, long nodeStart) {}

  BranchAndBound(BinaryProgram program, StepCounter stepCounter) {
    this(program, new OjalgoSimplex(), stepCounter);
  }

  BranchAndBound(BinaryProgram program, LpSolver simplex, StepCounter stepCounter) {
    this(
        program, simplex, bounds -> new ColumnBranching(program, bounds, stepCounter), stepCounter);
  }

  BranchAndBound(
      BinaryProgram program,
      LpSolver simplex,
      Function<ColumnBounds, BranchingRule> rule,
      StepCounter stepCounter) {
    this.program = program;
    this.simplex = simplex;
    this.stepCounter = stepCounter;
    bounds = new ColumnBounds(program, stepCounter);
    relaxedRows =
        program.rows(
            BinaryProgram.RowType.COVERING,
            BinaryProgram.RowType.DEPENDENT,
            BinaryProgram.RowType.PACKING,
            BinaryProgram.RowType.LINKING);
    point = new double[program.columnCount()];
    objective = new long[point.length];
    branching = rule.apply(bounds);
    consistent = bounds.propagate();
    nodeStart = searchSteps();
  }

  /** Lets the relaxations minimise the sum of these rows, and prune by the sum of their limits. */
  void setObjective(int... rows) {
    objectiveRows = rows;
    Arrays.fill(objective, 0);
    for (int index : rows) {
      BinaryProgram.Inequality row = program.row(index);
      for (int entry = 0; entry < row.columns().length; entry++) {
        objective[row.columns()[entry]] += row.coefficients()[entry];
      }
    }
    hasPoint = false;
  }

  /** Returns a lower bound on the objective, from the relaxation. */
  long lowerBound() {
    LinearRelaxation relaxation = relaxation();
    if (!isSmallEnough(relaxation)) {
      return 0;
    }
    relaxation.solve(simplex, objectiveLimit(), point);
    return relaxation.leastCost();
  }

  /** Lowers a row's limit for good, to one that a known solution keeps. */
  void limit(int row, long limit) {
    bounds.setLimit(row, limit);
    hasPoint = false;
    requireKnownSolution(bounds.propagate() && relax());
  }

  /** Fixes columns for good, as a known solution has them. */
  void fix(int[] ones, int[] zeros) {
    requireKnownSolution(assume(ones, zeros));
  }

  private static void requireKnownSolution(boolean survives) {
    if (!survives) {
      throw new IllegalStateException("the program refutes a plan that is known to be valid");
    }
  }

  /** Fixes a column for good that is 1 in no solution, and all that are equal to it. */
  void refute(int column) {
    fix(new int[0], branching.equalColumns(column));
  }

  /** Returns false if the column is known to be 0 in every solution. */
  boolean isPossible(int column) {
    return bounds.isFree(column) || bounds.isOne(column);
  }

  /** Returns the columns that are 1 in some solution. */
  Optional<BitSet> find() {
    return findWithin(OptimisationModel.UNLIMITED);
  }

  /** Looks for a solution, and gives up after so many failures. */
  Optional<BitSet> findWithin(long failures) {
    exhausted = true;
    return consistent ? search(failures) : Optional.empty();
  }

  /** Returns whether the last search that found nothing had tried everything. */
  boolean wasExhausted() {
    return exhausted;
  }

  /** Looks for a solution under a lower limit for one row, and gives up after so many failures. */
  Optional<BitSet> findAtMost(int row, long limit, long failures) {
    exhausted = true;
    int mark = bounds.mark();
    long before = bounds.limit(row);
    bounds.setLimit(row, limit);
    hasPoint = false;
    Optional<BitSet> found = bounds.propagate() ? findWithin(failures) : Optional.empty();
    bounds.setLimit(row, before);
    bounds.undo(mark);
    return found;
  }

  /** Returns a solution with these columns at 1 and those at 0. */
  Optional<BitSet> findWith(int[] ones, int[] zeros) {
    int mark = bounds.mark();
    Optional<BitSet> found = assume(ones, zeros) ? find() : Optional.empty();
    bounds.undo(mark);
    return found;
  }

  private boolean assume(int[] ones, int[] zeros) {
    boolean possible = true;
    for (int column : ones) {
      possible &= bounds.fix(column, true);
    }
    for (int column : zeros) {
      possible &= bounds.fix(column, false);
    }
    return possible && bounds.propagate();
  }

  /** Restarts at growing intervals, so that the failure counts can change the first branches. */
  private Optional<BitSet> search(long failures) {
    int root = bounds.mark();
    nodeStart = searchSteps();
    long allowed = FIRST_RESTART_FAILURES;
    Optional<BitSet> found = dive(Math.min(allowed, failures));
    while (found.isEmpty() && !exhausted && allowed < failures) {
      allowed += allowed / 2;
      found = dive(Math.min(allowed, failures));
    }
    bounds.undo(root);
    return found;
  }

  /**
   * Searches until it finds a solution or meets so many failures. Columns that it fixes at the root
   * stay fixed.
   */
  private Optional<BitSet> dive(long failures) {
    Deque<OpenBranch> path = new ArrayDeque<>();
    boolean feasible = true;
    exhausted = false;
    for (long met = 0; ; ) {
      stepCounter.add(1000);
      if (feasible && relax()) {
        int column = branching.next(hasPoint ? point : null, objective);
        if (column < 0) {
          return Optional.of(ones());
        }
        path.push(new OpenBranch(column, bounds.mark(), nodeStart));
        nodeStart = searchSteps();
        feasible = branch(column, true);
        continue;
      }
      if (path.isEmpty()) {
        exhausted = true;
        return Optional.empty();
      }
      if (feasible) {
        branching.recordFailureOfLastBranch();
      }
      if (++met > failures) {
        bounds.undo(path.getLast().mark());
        nodeStart = path.getLast().nodeStart();
        return Optional.empty();
      }
      OpenBranch branch = path.pop();
      bounds.undo(branch.mark());
      nodeStart = branch.nodeStart();
      feasible = branch(branch.column(), false);
    }
  }

  private boolean branch(int column, boolean one) {
    for (int each : one ? new int[] {column} : branching.equalColumns(column)) {
      bounds.fix(each, one);
    }
    boolean feasible = bounds.propagate();
    if (!feasible) {
      branching.recordFailure(bounds.conflict());
    }
    return feasible;
  }

  /** Solves the node's relaxation unless the last one still fits; false if that prunes the node. */
  private boolean relax() {
    if (hasPoint && pointFits()) {
      return true;
    }
    hasPoint = false;
    if (branching.stepsPerCell() > 0) {
      return relaxLate();
    }
    if (pausedUntilStep > stepCounter.steps()) {
      return true;
    }
    LinearRelaxation relaxation = relaxation();
    if (!isSmallEnough(relaxation)) {
      pausedUntilStep = stepCounter.steps() + relaxation.size() / 16;
      return true;
    }
    return solve(relaxation);
  }

  /** Solves the relaxation only once the search below this node has cost as much as that would. */
  private boolean relaxLate() {
    long spent = searchSteps() - nodeStart;
    if (spent < BUILDING_STEPS_PER_ENTRY * program.entryCount()) {
      return true;
    }
    long before = stepCounter.steps();
    LinearRelaxation relaxation = relaxation();
    boolean feasible = true;
    if (isSmallEnough(relaxation) && spent >= branching.stepsPerCell() * relaxation.size()) {
      nodeStart += spent;
      feasible = solve(relaxation);
    }
    relaxationSteps += stepCounter.steps() - before;
    return feasible;
  }

  private long searchSteps() {
    return stepCounter.steps() - relaxationSteps;
  }

  private boolean solve(LinearRelaxation relaxation) {
    long limit = objectiveLimit();
    relaxation.solve(simplex, limit, point);
    if (relaxation.leastCost() > limit) {
      return false;
    }
    if (program.hasImplications()) {
      pausedUntilStep = stepCounter.steps() + PAUSE_STEPS_PER_CELL * relaxation.size();
    }
    hasPoint = true;
    relaxation.fixByReducedCost(bounds, limit);
    return bounds.propagate();
  }

  private boolean isSmallEnough(LinearRelaxation relaxation) {
    return relaxation.size()
        <= (program.hasImplications() ? MAX_WEAK_RELAXATION_CELLS : MAX_RELAXATION_CELLS);
  }

  private LinearRelaxation relaxation() {
    int[] rows = new int[relaxedRows.length];
    int count = 0;
    for (int row : relaxedRows) {
      // A single objective row needs no row in the relaxation, since the bound is compared with its
      // limit.
      if (objectiveRows.length != 1 || objectiveRows[0] != row) {
        rows[count++] = row;
      }
    }
    return new LinearRelaxation(
        program, Arrays.copyOf(rows, count), objective, bounds, stepCounter);
  }

  private long objectiveLimit() {
    long limit = 0;
    for (int row : objectiveRows) {
      limit += bounds.limit(row);
    }
    return limit;
  }

  private boolean pointFits() {
    stepCounter.add(point.length);
    for (int column = 0; column < point.length; column++) {
      if (!bounds.isFree(column)
          && Math.abs(point[column] - (bounds.isOne(column) ? 1 : 0)) > TOLERANCE) {
        return false;
      }
    }
    return true;
  }

  private BitSet ones() {
    BitSet ones = new BitSet();
    for (int column = 0; column < point.length; column++) {
      if (bounds.isOne(column)) {
        ones.set(column);
      }
    }
    return ones;
  }
}

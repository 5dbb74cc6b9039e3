package retile.solver.ojalgo;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import retile.allocation.reduce.BinaryConstraint;
import retile.allocation.reduce.CostCriterion;
import retile.allocation.reduce.DecisionVariable;
import retile.allocation.reduce.PlacementChoice;
import retile.allocation.reduce.ReducedProblem;
import retile.allocation.reduce.StepCounter;

/**
 * A reduced problem as an integer program, with a column for each choice of each variable.
 * Variables of one symmetry class share the columns of their shareable choices, so the search never
 * tries them in another order.
 */
final class ProgramFormulation {
  private static final PlacementChoice MOVED =
      new PlacementChoice(new int[0], new int[0], 1, 0, -1, false);

  private final ReducedProblem reduced;
  private final StepCounter stepCounter;
  private final List<PlacementChoice> columns = new ArrayList<>();
  private final List<VariableGroup> groups = new ArrayList<>();
  private final int[][] columnOf;
  private final int[][] ownColumns;
  private final int[] assignments;
  private final BitSet chargedElsewhere = new BitSet();
  private final BitSet assigned = new BitSet();
  private final BinaryProgram program;
  private final int movesRow;
  private final int distanceRow;

  /**
   * Variables that share the columns from {@code first}; all their columns end before {@code end}.
   */
  private record VariableGroup(List<Integer> variables, int first, int end) {}

  ProgramFormulation(ReducedProblem reduced, StepCounter stepCounter) {
    this.reduced = reduced;
    this.stepCounter = stepCounter;
    columnOf = new int[reduced.variables().size()][];
    ownColumns = new int[columnOf.length][];
    assignments = new int[columnOf.length];
    Arrays.fill(assignments, -1);
    Map<Integer, List<Integer>> symmetryClasses = new LinkedHashMap<>();
    for (int index = 0; index < columnOf.length; index++) {
      DecisionVariable variable = reduced.variables().get(index);
      int key =
          variable.scope() == DecisionVariable.Scope.INSTANCE
              ? variable.symmetryClass()
              : -1 - index;
      symmetryClasses.computeIfAbsent(key, symmetryClass -> new ArrayList<>()).add(index);
    }
    for (List<Integer> variables : symmetryClasses.values()) {
      addColumns(variables);
    }
    List<int[]> keptOrMoved = addMovedColumns();
    program = new BinaryProgram(columns.size(), stepCounter);
    keptOrMoved.forEach(program::complement);
    for (VariableGroup group : groups) {
      program.exactly(group.variables().size(), range(group.first(), group.end()));
      if (group.variables().size() > 1) {
        group.variables().forEach(variable -> program.atMost(1, ownColumns[variable]));
      }
    }
    addResourceRows();
    reduced.constraints().forEach(this::addRows);
    movesRow = addRow(CostCriterion.MOVES);
    distanceRow = addRow(CostCriterion.DISTANCE);
  }

  BinaryProgram program() {
    return program;
  }

  /** Returns the row that sums a cost. Its limit starts too high to matter. */
  int row(CostCriterion cost) {
    return cost == CostCriterion.MOVES ? movesRow : distanceRow;
  }

  /** Returns the column that is 1 when a variable takes a value. */
  int column(int variable, int value) {
    return columnOf[variable][value];
  }

  /** Returns the columns that must be 0 for a shared column to stand for this very variable. */
  int[] excludedBy(int variable, int value) {
    boolean own = Arrays.binarySearch(ownColumns[variable], column(variable, value)) >= 0;
    return own ? new int[0] : ownColumns[variable];
  }

  /** Reads the value's column as this variable's in every later solution. */
  void assign(int variable, int value) {
    assignments[variable] = value;
    assigned.set(column(variable, value));
  }

  boolean isAssigned(int column) {
    return assigned.get(column);
  }

  /** Returns the plan in which these columns are 1. */
  int[][] plan(BitSet ones) {
    return reduced.plan(values(ones));
  }

  /** Returns the value of each variable that places nodes, when these columns are 1. */
  int[] values(BitSet ones) {
    int[] values = Arrays.copyOf(assignments, reduced.placingCount());
    BitSet left = (BitSet) ones.clone();
    left.andNot(assigned);
    for (int variable = 0; variable < values.length; variable++) {
      if (values[variable] < 0) {
        int column = take(variable, left);
        left.clear(column);
        values[variable] = valueOn(variable, columns.get(column).footprint());
      }
    }
    return values;
  }

  /** Returns the variable's own column that is 1, or else the first shared one that is left. */
  private int take(int variable, BitSet left) {
    for (int column : ownColumns[variable]) {
      if (left.get(column)) {
        return column;
      }
    }
    for (VariableGroup group : groups) {
      if (group.variables().contains(variable)) {
        return left.nextSetBit(group.first());
      }
    }
    throw new IllegalStateException("variable " + variable + " is in no group");
  }

  private int valueOn(int index, int footprint) {
    DecisionVariable variable = reduced.variables().get(index);
    stepCounter.add(variable.values().length + columnOf.length);
    for (int value : variable.values()) {
      if (variable.choices()[value].footprint() == footprint) {
        return value;
      }
    }
    throw new IllegalStateException("variable " + index + " has no footprint " + footprint);
  }

  private void addColumns(List<Integer> variables) {
    int first = columns.size();
    boolean shared = variables.size() > 1;
    if (shared) {
      Collections.addAll(columns, reduced.variables().get(variables.get(0)).shareable());
    }
    for (int index : variables) {
      DecisionVariable variable = reduced.variables().get(index);
      int firstOwn = columns.size();
      columnOf[index] = new int[variable.choices().length];
      Arrays.fill(columnOf[index], -1);
      for (int value : variable.values()) {
        PlacementChoice choice = variable.choices()[value];
        if (shared && choice.shareable()) {
          columnOf[index][value] = first + choice.footprint();
        } else {
          columnOf[index][value] = columns.size();
          columns.add(choice);
        }
      }
      ownColumns[index] = range(firstOwn, columns.size());
      stepCounter.add(4L * variable.choices().length);
    }
    groups.add(new VariableGroup(variables, first, columns.size()));
  }

  /**
   * Charges a node's move to one column of its own, and not to each tile that it could move to. The
   * limit on moves then sees the move as soon as the old tile is ruled out.
   *
   * @return for each such node, the column that keeps it in place, if any, and then the new one
   */
  private List<int[]> addMovedColumns() {
    List<int[]> pairs = new ArrayList<>();
    for (int index = 0; index < ownColumns.length; index++) {
      if (reduced.variables().get(index).scope() != DecisionVariable.Scope.NODE) {
        continue;
      }
      int kept = -1;
      boolean canMove = false;
      for (int column : ownColumns[index]) {
        if (columns.get(column).moves() == 0) {
          kept = column;
        } else {
          canMove = true;
          chargedElsewhere.set(column);
        }
      }
      stepCounter.add(ownColumns[index].length);
      if (canMove) {
        pairs.add(kept < 0 ? new int[] {columns.size()} : new int[] {kept, columns.size()});
        columns.add(MOVED);
      }
    }
    return pairs;
  }

  private void addResourceRows() {
    int[] counts = new int[reduced.resourceCount()];
    for (PlacementChoice choice : columns) {
      for (int resource : choice.resources()) {
        counts[resource]++;
      }
      stepCounter.add(choice.resources().length);
    }
    int[][] users = new int[counts.length][];
    for (int column = columns.size() - 1; column >= 0; column--) {
      for (int resource : columns.get(column).resources()) {
        if (users[resource] == null) {
          users[resource] = new int[counts[resource]];
        }
        users[resource][--counts[resource]] = column;
      }
      stepCounter.add(4L * columns.get(column).resources().length);
    }
    for (int[] row : users) {
      if (row != null) {
        program.atMost(1, row);
      }
    }
  }

  private void addRows(BinaryConstraint constraint) {
    int choices = reduced.variables().get(constraint.to()).values().length;
    for (int value : reduced.variables().get(constraint.from()).values()) {
      int[] supports = constraint.supports()[value];
      stepCounter.add(supports == null ? 1 : supports.length);
      if (supports != null) {
        int[] row = new int[1 + supports.length];
        int length = 0;
        row[length++] = column(constraint.from(), value);
        for (int support : supports) {
          if (column(constraint.to(), support) >= 0) {
            row[length++] = column(constraint.to(), support);
          }
        }
        if (length <= choices) {
          program.implies(Arrays.copyOf(row, length));
        }
      }
    }
  }

  private int addRow(CostCriterion cost) {
    int[] costly = new int[columns.size()];
    long[] coefficients = new long[costly.length];
    int length = 0;
    for (int column = 0; column < costly.length; column++) {
      if (cost.of(columns.get(column)) > 0
          && !(cost == CostCriterion.MOVES && chargedElsewhere.get(column))) {
        costly[length] = column;
        coefficients[length++] = cost.of(columns.get(column));
      }
    }
    stepCounter.add(costly.length);
    long maxCost = reduced.maxCost(cost, stepCounter);
    return program.add(
        BinaryProgram.RowType.PACKING,
        Arrays.copyOf(costly, length),
        Arrays.copyOf(coefficients, length),
        maxCost);
  }

  static int[] range(int from, int to) {
    int[] range = new int[to - from];
    for (int index = 0; index < range.length; index++) {
      range[index] = from + index;
    }
    return range;
  }
}

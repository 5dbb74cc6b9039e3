package retile.solver.ojalgo;

import java.util.BitSet;
import java.util.Optional;
import java.util.function.Consumer;
import retile.allocation.reduce.CostCriterion;
import retile.allocation.reduce.OptimisationModel;
import retile.allocation.reduce.ReducedProblem;
import retile.allocation.reduce.StepCounter;

/** Translates the optimiser's requests into rows and columns, for branch and bound to solve. */
final class ProgramModel implements OptimisationModel {
  private static final int QUICK_FAILURES = 100;
  private static final int[] NONE = {};

  private final ReducedProblem reduced;
  private final StepCounter stepCounter;
  private final ProgramFormulation formulation;
  private final BranchAndBound search;

  ProgramModel(ReducedProblem reduced, StepCounter stepCounter) {
    this.reduced = reduced;
    this.stepCounter = stepCounter;
    formulation = new ProgramFormulation(reduced, stepCounter);
    search = new BranchAndBound(formulation.program(), stepCounter);
  }

  @Override
  public long quickFailures() {
    return QUICK_FAILURES;
  }

  @Override
  public void setObjective(CostCriterion... costs) {
    int[] rows = new int[costs.length];
    for (int index = 0; index < rows.length; index++) {
      rows[index] = formulation.row(costs[index]);
    }
    search.setObjective(rows);
  }

  @Override
  public long lowerBound() {
    return search.lowerBound();
  }

  @Override
  public Optional<int[]> findAtMost(CostCriterion cost, long most, long failures) {
    return search.findAtMost(formulation.row(cost), most, failures).map(formulation::values);
  }

  @Override
  public boolean wasExhausted() {
    return search.wasExhausted();
  }

  @Override
  public void limit(CostCriterion cost, long most) {
    search.limit(formulation.row(cost), most);
  }

  /** Tries the values in order, up to the known one, and fixes the first that has a solution. */
  @Override
  public void fixToSmallest(int variable, int known, Consumer<int[]> better) {
    Optional<Boolean> mayLeave = Optional.empty();
    for (int value : reduced.variables().get(variable).values()) {
      stepCounter.add(16);
      int[] column = {formulation.column(variable, value)};
      int[] excluded = formulation.excludedBy(variable, value);
      Optional<BitSet> found = Optional.empty();
      if (value < known) {
        if (!search.isPossible(column[0]) || formulation.isAssigned(column[0])) {
          continue;
        }
        // One search for whether the instance can leave all its old tiles often saves hundreds.
        if (excluded.length > 0 && mayLeave.isEmpty()) {
          mayLeave = Optional.of(search.findWith(NONE, excluded).isPresent());
        }
        if (excluded.length == 0 || mayLeave.orElseThrow()) {
          found = search.findWith(column, excluded);
        }
      }
      if (value == known || found.isPresent()) {
        formulation.assign(variable, value);
        search.fix(column, excluded);
        found.map(formulation::values).ifPresent(better);
        return;
      }
      // If another variable of the symmetry class could take it, this one could swap with it at no
      // cost.
      if (excluded.length == 0) {
        search.fix(NONE, column);
      }
    }
  }
}

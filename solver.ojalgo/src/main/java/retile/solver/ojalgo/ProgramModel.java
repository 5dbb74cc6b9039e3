package retile.solver.ojalgo;

import java.util.BitSet;
import java.util.Optional;
import java.util.function.Consumer;
import retile.allocation.reduce.Cost;
import retile.allocation.reduce.Effort;
import retile.allocation.reduce.Layout;
import retile.allocation.reduce.OptimisationModel;

/** Translates the optimiser's requests into rows and columns, for branch and bound to solve. */
final class ProgramModel implements OptimisationModel {
  private static final int QUICK_FAILURES = 100;
  private static final int[] NONE = {};

  private final Layout layout;
  private final Effort effort;
  private final Formulation formulation;
  private final BranchAndBound search;

  ProgramModel(Layout layout, Effort effort) {
    this.layout = layout;
    this.effort = effort;
    formulation = new Formulation(layout, effort);
    search = new BranchAndBound(formulation.program(), effort);
  }

  @Override
  public long quickFailures() {
    return QUICK_FAILURES;
  }

  @Override
  public void setObjective(Cost... costs) {
    int[] rows = new int[costs.length];
    for (int index = 0; index < rows.length; index++) {
      rows[index] = formulation.row(costs[index]);
    }
    search.aimAt(rows);
  }

  @Override
  public long lowerBound() {
    return search.lowerBound();
  }

  @Override
  public Optional<int[]> findAtMost(Cost cost, long most, long failures) {
    return search.findAtMost(formulation.row(cost), most, failures).map(formulation::values);
  }

  @Override
  public boolean wasExhausted() {
    return search.wasExhausted();
  }

  @Override
  public void limit(Cost cost, long most) {
    search.limit(formulation.row(cost), most);
  }

  /** Tries the values in order, up to the known one, and fixes the first that has a solution. */
  @Override
  public void fixToSmallest(int piece, int known, Consumer<int[]> better) {
    Optional<Boolean> mayLeave = Optional.empty();
    for (int value : layout.pieces().get(piece).values()) {
      effort.spend(16);
      int[] column = {formulation.column(piece, value)};
      int[] excluded = formulation.excludedBy(piece, value);
      Optional<BitSet> found = Optional.empty();
      if (value < known) {
        if (!search.isPossible(column[0]) || formulation.isClaimed(column[0])) {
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
        formulation.claim(piece, value);
        search.fix(column, excluded);
        found.map(formulation::values).ifPresent(better);
        return;
      }
      // If another piece of the kind could take it, this one could swap with it at no cost.
      if (excluded.length == 0) {
        search.fix(NONE, column);
      }
    }
  }
}

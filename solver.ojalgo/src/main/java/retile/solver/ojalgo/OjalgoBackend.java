package retile.solver.ojalgo;

import java.util.BitSet;
import java.util.Optional;
import retile.allocation.reduce.Cost;
import retile.allocation.reduce.Effort;
import retile.allocation.reduce.Layout;
import retile.allocation.reduce.OptimisationModel;
import retile.allocation.reduce.Reduction;
import retile.allocation.reduce.SolverBackend;

/** Builds and searches 0/1 integer programs. */
final class OjalgoBackend implements SolverBackend {
  /** How long to look for a plan near the previous one before treating all instances as new. */
  private static final int NEARBY_DEAD_ENDS = 10;

  @Override
  public Optional<int[][]> fit(BitSet running, Reduction reduction, Effort effort) {
    Formulation nearby = new Formulation(reduction.layout(running), effort);
    BranchAndBound search = new BranchAndBound(nearby.program(), effort);
    search.aimAt(nearby.row(Cost.MOVES));
    Optional<int[][]> plan = search.findWithin(NEARBY_DEAD_ENDS).map(nearby::plan);
    if (plan.isPresent() || search.wasExhausted()) {
      return plan;
    }
    Formulation afresh = new Formulation(reduction.layoutAfresh(running), effort);
    return new BranchAndBound(afresh.program(), effort).find().map(afresh::plan);
  }

  @Override
  public OptimisationModel model(Layout layout, Effort effort) {
    return new ProgramModel(layout, effort);
  }
}

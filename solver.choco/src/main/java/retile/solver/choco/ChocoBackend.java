package retile.solver.choco;

import java.util.BitSet;
import java.util.Optional;
import retile.allocation.reduce.Effort;
import retile.allocation.reduce.Layout;
import retile.allocation.reduce.OptimisationModel;
import retile.allocation.reduce.Reduction;
import retile.allocation.reduce.SolverBackend;

/** Builds and searches constraint models. */
final class ChocoBackend implements SolverBackend {
  /** How long to look for a plan near the previous one before treating all instances as new. */
  private static final int NEARBY_FAILURES = 50;

  @Override
  public Optional<int[][]> fit(BitSet running, Reduction reduction, Effort effort) {
    Layout layout = reduction.layout(running);
    if (PlacementModel.isPlainlyEmpty(layout)) {
      return Optional.empty();
    }
    PlacementModel nearby = new PlacementModel(layout, effort);
    Optional<int[]> values = nearby.find(NEARBY_FAILURES);
    if (values.isPresent() || nearby.wasExhausted()) {
      return values.map(layout::plan);
    }
    Layout afresh = reduction.layoutAfresh(running);
    return new PlacementModel(afresh, effort).find(OptimisationModel.UNLIMITED).map(afresh::plan);
  }

  @Override
  public OptimisationModel model(Layout layout, Effort effort) {
    return new PlacementModel(layout, effort);
  }
}

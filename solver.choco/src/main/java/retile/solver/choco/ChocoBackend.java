package retile.solver.choco;

import java.util.BitSet;
import java.util.Optional;
import retile.allocation.reduce.OptimisationModel;
import retile.allocation.reduce.ProblemReducer;
import retile.allocation.reduce.ReducedProblem;
import retile.allocation.reduce.SharedPacking;
import retile.allocation.reduce.SolverBackend;
import retile.allocation.reduce.StepCounter;

/** Builds and searches constraint models. */
final class ChocoBackend implements SolverBackend {
  /** How long to look for a plan near the previous one before treating all instances as new. */
  private static final int NEARBY_FAILURES = 50;

  @Override
  public Optional<int[][]> fit(BitSet running, ProblemReducer reducer, StepCounter stepCounter) {
    ReducedProblem reduced = reducer.reduced(running);
    if (ConstraintModel.hasEmptyDomain(reduced)) {
      return Optional.empty();
    }
    ConstraintModel nearby = new ConstraintModel(reduced, stepCounter);
    Optional<int[]> values = nearby.find(NEARBY_FAILURES);
    if (values.isPresent() || nearby.wasExhausted()) {
      return values.map(reduced::plan);
    }
    ReducedProblem asNew = reducer.reducedAsNew(running);
    return new ConstraintModel(asNew, stepCounter)
        .find(OptimisationModel.UNLIMITED)
        .map(asNew::plan);
  }

  @Override
  public OptimisationModel model(ReducedProblem reduced, StepCounter stepCounter) {
    return new ConstraintModel(reduced, stepCounter);
  }

  @Override
  public Optional<int[]> pack(SharedPacking packing, StepCounter stepCounter) {
    return new BinPackingModel(packing, stepCounter).find();
  }

  @Override
  public OptimisationModel packingModel(SharedPacking packing, StepCounter stepCounter) {
    return new BinPackingModel(packing, stepCounter);
  }
}

package retile.solver.ojalgo;

import java.util.BitSet;
import java.util.Optional;
import retile.allocation.reduce.CostCriterion;
import retile.allocation.reduce.OptimisationModel;
import retile.allocation.reduce.ProblemReducer;
import retile.allocation.reduce.ReducedProblem;
import retile.allocation.reduce.SharedPacking;
import retile.allocation.reduce.SolverBackend;
import retile.allocation.reduce.StepCounter;

/** Builds and searches 0/1 integer programs. */
final class OjalgoBackend implements SolverBackend {
  /** How long to look for a plan near the previous one before treating all instances as new. */
  private static final int NEARBY_FAILURES = 10;

  private final long stepsPerCell;

  /**
   * Takes the {@linkplain BranchingRule#stepsPerCell steps} that a search on shared tiles spends
   * before a relaxation.
   */
  OjalgoBackend(long stepsPerCell) {
    this.stepsPerCell = stepsPerCell;
  }

  @Override
  public Optional<int[][]> fit(BitSet running, ProblemReducer reducer, StepCounter stepCounter) {
    ProgramFormulation nearby = new ProgramFormulation(reducer.reduced(running), stepCounter);
    BranchAndBound search = new BranchAndBound(nearby.program(), stepCounter);
    search.setObjective(nearby.row(CostCriterion.MOVES));
    Optional<int[][]> plan = search.findWithin(NEARBY_FAILURES).map(nearby::plan);
    if (plan.isPresent() || search.wasExhausted()) {
      return plan;
    }
    ProgramFormulation asNew = new ProgramFormulation(reducer.reducedAsNew(running), stepCounter);
    return new BranchAndBound(asNew.program(), stepCounter).find().map(asNew::plan);
  }

  @Override
  public OptimisationModel model(ReducedProblem reduced, StepCounter stepCounter) {
    return new ProgramModel(reduced, stepCounter);
  }

  @Override
  public Optional<int[]> pack(SharedPacking packing, StepCounter stepCounter) {
    return new AssignmentModel(packing, stepsPerCell, stepCounter).find();
  }

  @Override
  public OptimisationModel packingModel(SharedPacking packing, StepCounter stepCounter) {
    return new AssignmentModel(packing, stepsPerCell, stepCounter);
  }
}

package retile.allocation.reduce;

import java.util.BitSet;
import java.util.Optional;

/** The modelling and search that a solver supplies to {@link StagedSolver}. It keeps no state. */
public interface SolverBackend {
  /** Returns a plan that runs exactly these instances, or nothing if there is none. */
  Optional<int[][]> fit(BitSet running, ProblemReducer reducer, StepCounter stepCounter);

  /** Builds the model of a reduced problem that is known to have a solution. */
  OptimisationModel model(ReducedProblem reduced, StepCounter stepCounter);

  /**
   * Returns a tile for each item, near the previous plan if that is easy, or nothing if they do not
   * fit.
   */
  Optional<int[]> pack(SharedPacking packing, StepCounter stepCounter);

  /** Builds the model of a packing problem that is known to have a solution. */
  OptimisationModel packingModel(SharedPacking packing, StepCounter stepCounter);
}

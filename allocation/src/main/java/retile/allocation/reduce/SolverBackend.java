package retile.allocation.reduce;

import java.util.BitSet;
import java.util.Optional;

/** The modelling and search that a solver supplies to {@link StagedSolver}. It keeps no state. */
public interface SolverBackend {
  /** Returns a plan that runs exactly these instances, or nothing if there is none. */
  Optional<int[][]> fit(BitSet running, ProblemReducer reducer, StepCounter stepCounter);

  /** Builds the model of a reduced problem that is known to have a solution. */
  OptimisationModel model(ReducedProblem reduced, StepCounter stepCounter);
}

package retile.allocation.reduce;

import java.util.BitSet;
import java.util.function.Consumer;
import retile.api.solver.Budget;
import retile.api.solver.IndexedProblem;
import retile.api.solver.Solution;

/**
 * The steps of a solve that do not depend on the solver's library: load it, reduce the problem,
 * choose the instances that run, and optimise their placement. Thread-safe.
 */
public final class StagedSolver {
  private final LibraryLoader library;
  private final SolverBackend backend;
  private final int maxListedNodes;

  /**
   * Combines the parts of a solver.
   *
   * @param maxListedNodes larger instances are placed node by node, unless they are oriented
   */
  public StagedSolver(LibraryLoader library, SolverBackend backend, int maxListedNodes) {
    this.library = library;
    this.backend = backend;
    this.maxListedNodes = maxListedNodes;
  }

  /** Returns the best plan, proven, or the best so far if the solve cannot finish. */
  public Solution solve(IndexedProblem problem, Budget budget, Consumer<Solution> progress) {
    Incumbent incumbent = new Incumbent(problem, progress);
    StepCounter stepCounter = new StepCounter(budget);
    try {
      library.await(budget);
      ProblemReducer reducer = new ProblemReducer(problem, stepCounter, maxListedNodes);
      InstanceAdmission admission = new InstanceAdmission(problem, reducer, stepCounter);
      BitSet running =
          admission.admit(incumbent, wanted -> backend.fit(wanted, reducer, stepCounter));
      if (!running.isEmpty()) {
        new LexicographicOptimiser(reducer.reduced(running), incumbent, backend, stepCounter)
            .optimise();
      }
      return incumbent.solution(true);
    } catch (SolveAbortedException aborted) {
      return incumbent.solution(false);
    }
  }
}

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
  private final Preload library;
  private final SolverBackend backend;
  private final int maxListedNodes;

  /**
   * Combines the parts of a solver.
   *
   * @param maxListedNodes larger instances are placed node by node, unless they are oriented
   */
  public StagedSolver(Preload library, SolverBackend backend, int maxListedNodes) {
    this.library = library;
    this.backend = backend;
    this.maxListedNodes = maxListedNodes;
  }

  /** Returns the best plan, proven, or the best so far if the solve cannot finish. */
  public Solution solve(IndexedProblem problem, Budget budget, Consumer<Solution> progress) {
    Incumbent incumbent = new Incumbent(problem, progress);
    Effort effort = new Effort(budget);
    try {
      library.await(budget);
      Reduction reduction = new Reduction(problem, effort, maxListedNodes);
      Admission admission = new Admission(problem, reduction, effort);
      BitSet running =
          admission.settle(incumbent, wanted -> backend.fit(wanted, reduction, effort));
      if (!running.isEmpty()) {
        new LexicographicOptimiser(reduction.layout(running), incumbent, backend, effort)
            .optimise();
      }
      return incumbent.solution(true);
    } catch (Abandoned abandoned) {
      return incumbent.solution(false);
    }
  }
}

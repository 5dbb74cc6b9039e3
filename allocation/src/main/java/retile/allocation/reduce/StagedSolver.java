package retile.allocation.reduce;

import java.util.BitSet;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import retile.api.sharing.SharedProblem;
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
    return run(problem, budget, progress, (incumbent, steps) -> place(problem, incumbent, steps));
  }

  /** As {@link #solve}, where a tile can hold several nodes. */
  public Solution solveShared(SharedProblem problem, Budget budget, Consumer<Solution> progress) {
    return run(problem, budget, progress, (incumbent, steps) -> pack(problem, incumbent, steps));
  }

  private void place(IndexedProblem problem, Incumbent incumbent, StepCounter stepCounter) {
    ProblemReducer reducer = new ProblemReducer(problem, stepCounter, maxListedNodes);
    BitSet running =
        new InstanceAdmission(new UnsharedRoom(problem, reducer, stepCounter), stepCounter)
            .admit(incumbent, wanted -> backend.fit(wanted, reducer, stepCounter));
    if (!running.isEmpty()) {
      ReducedProblem reduced = reducer.reduced(running);
      new LexicographicOptimiser(
              reduced, incumbent, () -> backend.model(reduced, stepCounter), stepCounter)
          .optimise();
    }
  }

  private void pack(SharedProblem problem, Incumbent incumbent, StepCounter stepCounter) {
    PackingReducer reducer = new PackingReducer(problem, stepCounter);
    BitSet running =
        new InstanceAdmission(new SharedRoom(problem, reducer, stepCounter), stepCounter)
            .admit(
                incumbent,
                wanted -> {
                  SharedPacking packing = reducer.packing(wanted);
                  return backend.pack(packing, stepCounter).map(packing::plan);
                });
    if (!running.isEmpty()) {
      SharedPacking packing = reducer.packing(running);
      new LexicographicOptimiser(
              packing, incumbent, () -> backend.packingModel(packing, stepCounter), stepCounter)
          .optimise();
    }
  }

  private Solution run(
      IndexedProblem problem,
      Budget budget,
      Consumer<Solution> progress,
      BiConsumer<Incumbent, StepCounter> stages) {
    Incumbent incumbent = new Incumbent(problem, progress);
    try {
      library.await(budget);
      stages.accept(incumbent, new StepCounter(budget));
      return incumbent.solution(true);
    } catch (SolveAbortedException aborted) {
      return incumbent.solution(false);
    }
  }
}

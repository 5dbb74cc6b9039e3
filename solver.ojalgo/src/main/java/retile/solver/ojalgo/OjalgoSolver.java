package retile.solver.ojalgo;

import java.util.function.Consumer;
import org.osgi.service.component.annotations.Component;
import retile.allocation.reduce.LibraryLoader;
import retile.allocation.reduce.StagedSolver;
import retile.api.sharing.SharedProblem;
import retile.api.sharing.SharingSolver;
import retile.api.solver.Budget;
import retile.api.solver.IndexedProblem;
import retile.api.solver.Solution;
import retile.api.solver.Solver;

/**
 * Finds the best plan as a 0/1 integer program, on ojAlgo's simplex. Keeps nothing between solves.
 */
@Component(service = Solver.class)
public final class OjalgoSolver implements SharingSolver {
  // Not a method reference, which would load the library with this class.
  private static final LibraryLoader LIBRARY =
      new LibraryLoader("retile-ojalgo-load", () -> OjalgoSimplex.loadClasses());

  /** About this many steps of search take as long as a relaxation does for each of its cells. */
  private static final long STEPS_PER_CELL = 16;

  private final StagedSolver stages;

  /** Lists the placements of every instance that has few enough. */
  public OjalgoSolver() {
    this(Integer.MAX_VALUE);
  }

  /** Places larger instances node by node, so that tests reach that model with small problems. */
  OjalgoSolver(int maxListedNodes) {
    this(maxListedNodes, STEPS_PER_CELL);
  }

  /** With no steps for a cell, relaxes every node on shared tiles, as only hard problems would. */
  OjalgoSolver(int maxListedNodes, long stepsPerCell) {
    stages = new StagedSolver(LIBRARY, new OjalgoBackend(stepsPerCell), maxListedNodes);
  }

  @Override
  public String name() {
    return "ojalgo";
  }

  @Override
  public Solution solve(IndexedProblem problem, Budget budget, Consumer<Solution> progress) {
    return stages.solve(problem, budget, progress);
  }

  @Override
  public Solution solveShared(SharedProblem problem, Budget budget, Consumer<Solution> progress) {
    return stages.solveShared(problem, budget, progress);
  }
}

package retile.solver.ojalgo;

import java.util.function.Consumer;
import org.osgi.service.component.annotations.Component;
import retile.allocation.reduce.LibraryLoader;
import retile.allocation.reduce.StagedSolver;
import retile.api.solver.Budget;
import retile.api.solver.IndexedProblem;
import retile.api.solver.Solution;
import retile.api.solver.Solver;

/**
 * Finds the best plan as a 0/1 integer program, on ojAlgo's simplex. Keeps nothing between solves.
 */
@Component(service = Solver.class)
public final class OjalgoSolver implements Solver {
  // Not a method reference, which would load the library with this class.
  private static final LibraryLoader LIBRARY =
      new LibraryLoader("retile-ojalgo-load", () -> OjalgoSimplex.loadClasses());

  private final StagedSolver stages;

  /** Lists the placements of every instance that has few enough. */
  public OjalgoSolver() {
    this(Integer.MAX_VALUE);
  }

  /** Places larger instances node by node, so that tests reach that model with small problems. */
  OjalgoSolver(int maxListedNodes) {
    stages = new StagedSolver(LIBRARY, new OjalgoBackend(), maxListedNodes);
  }

  @Override
  public String name() {
    return "ojalgo";
  }

  @Override
  public Solution solve(IndexedProblem problem, Budget budget, Consumer<Solution> progress) {
    return stages.solve(problem, budget, progress);
  }
}

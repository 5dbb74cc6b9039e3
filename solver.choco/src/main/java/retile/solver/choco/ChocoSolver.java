package retile.solver.choco;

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

/** Finds the best plan with a constraint model in Choco. Keeps nothing between solves. */
@Component(service = Solver.class)
public final class ChocoSolver implements SharingSolver {
  // Not a method reference, which would load the library with this class.
  private static final LibraryLoader LIBRARY =
      new LibraryLoader(
          "retile-choco-load",
          () -> {
            ConstraintModel.loadClasses();
            BinPackingModel.loadClasses();
          });

  private final StagedSolver stages;

  /** Lists the placements of every instance that has few enough. */
  public ChocoSolver() {
    this(Integer.MAX_VALUE);
  }

  /** Places larger instances node by node, so that tests reach that model with small problems. */
  ChocoSolver(int maxListedNodes) {
    stages = new StagedSolver(LIBRARY, new ChocoBackend(), maxListedNodes);
  }

  @Override
  public String name() {
    return "choco";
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

package retile.api.sharing;

import java.util.function.Consumer;
import org.osgi.annotation.versioning.ConsumerType;
import retile.api.solver.Budget;
import retile.api.solver.Solution;
import retile.api.solver.Solver;

/**
 * A solver that also takes platforms whose tiles are shared. It is registered as a {@link Solver}.
 * Any other solver is not asked about such a platform, and its answer is the fallback.
 */
@ConsumerType
public interface SharingSolver extends Solver {
  /**
   * Searches as {@link Solver#solve} does, with one more criterion between the distance and the
   * list of tiles: the fewest pairs of nodes that share a tile.
   */
  Solution solveShared(SharedProblem problem, Budget budget, Consumer<Solution> progress);
}

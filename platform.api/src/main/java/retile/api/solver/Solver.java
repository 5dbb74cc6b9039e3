package retile.api.solver;

import java.util.function.Consumer;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Finds the best plan. A bundle registers one as a service; several threads may call it at once.
 */
@ConsumerType
public interface Solver {
  /** Returns the name that system files and commands use. */
  String name();

  /**
   * Searches, on the calling thread, for the one valid plan that comes first under these criteria:
   *
   * <ol>
   *   <li>instance by instance in priority order, running beats dropped;
   *   <li>fewest {@linkplain IndexedInstance#moves moves};
   *   <li>least {@linkplain IndexedProblem#distance distance}, summed over the first nodes of the
   *       running allocators;
   *   <li>the smallest list of tiles, read instance by instance and node by node.
   * </ol>
   *
   * <p>The caller checks whatever is returned or reported, and keeps the better of the returned
   * plan and {@link IndexedProblem#fallback}. Once the budget is spent, {@link Shape#orientedAt} on
   * a very large problem may throw an unchecked exception. Let it pass: the last plan reported then
   * stands.
   *
   * @param budget to be polled every few milliseconds; once it is spent, return the best plan so
   *     far
   * @param progress takes valid plans found on the way, on the calling thread; it need not be used
   */
  Solution solve(IndexedProblem problem, Budget budget, Consumer<Solution> progress);
}

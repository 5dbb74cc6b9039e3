package retile.api.allocation;

import java.util.Comparator;
import java.util.Set;
import java.util.function.Consumer;
import org.osgi.annotation.versioning.ProviderType;
import retile.api.model.Plan;
import retile.api.model.Problem;
import retile.api.solver.Budget;
import retile.api.solver.Solver;

/** The rules and the order of plans. Stateless and safe to call from any thread. */
@ProviderType
public interface Allocation {
  /**
   * Finds the best plan with one solver, on the calling thread, and checks it. When the budget ends
   * first, the result is the best valid plan found, and never worse than {@link #fallback}. The one
   * exception is a very large problem whose fallback would itself outlast the budget: then the
   * instances that there was no time to check are dropped. Making and checking one plan is never
   * cut short.
   *
   * @throws InvalidPlanException if the solver's plan breaks a rule
   * @throws RuntimeException whatever else the solver throws
   */
  Result solve(Problem problem, Solver solver, Budget budget);

  /**
   * Solves as above, and shows {@code progress} the fallback and then each better valid plan that
   * the solver reports, on the calling thread.
   */
  Result solve(Problem problem, Solver solver, Budget budget, Consumer<Result> progress);

  /**
   * Keeps what still works and places the rest greedily, with no solver. The plan is valid and the
   * same on every call. The result is not called optimal, and its solver is "fallback".
   */
  Result fallback(Problem problem);

  /** Checks any plan against every rule, with no solver. */
  Verdict check(Problem problem, Plan plan);

  /** Returns the total order of a problem's valid plans, best first. */
  Comparator<Plan> order(Problem problem);

  /** Returns the tiles of the one area in use, by position; none if there is no area. */
  Set<String> region(Problem problem);
}

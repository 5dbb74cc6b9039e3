package retile.allocation;

import java.util.Comparator;
import java.util.Set;
import java.util.function.Consumer;
import org.osgi.service.component.annotations.Component;
import retile.allocation.check.Checker;
import retile.allocation.index.ProblemIndex;
import retile.api.allocation.Allocation;
import retile.api.allocation.Result;
import retile.api.allocation.Verdict;
import retile.api.model.Plan;
import retile.api.model.Problem;
import retile.api.solver.Budget;
import retile.api.solver.Solver;

/** Runs a solver on the indexed problem, and trusts only what the checker passes. */
@Component
public final class PlanAllocation implements Allocation {
  /** Creates the service; it has no state. */
  public PlanAllocation() {}

  @Override
  public Result solve(Problem problem, Solver solver, Budget budget) {
    return new TimedSolve(problem, budget).solve(solver, null);
  }

  @Override
  public Result solve(Problem problem, Solver solver, Budget budget, Consumer<Result> progress) {
    return new TimedSolve(problem, budget).solve(solver, progress);
  }

  @Override
  public Result fallback(Problem problem) {
    return new TimedSolve(problem, ProblemIndex.UNLIMITED).fallback();
  }

  @Override
  public Verdict check(Problem problem, Plan plan) {
    return new Checker(problem).check(plan);
  }

  @Override
  public Comparator<Plan> order(Problem problem) {
    Checker checker = new Checker(problem);
    return (first, second) -> {
      synchronized (checker) {
        return checker.compare(first, second);
      }
    };
  }

  @Override
  public Set<String> region(Problem problem) {
    return new Checker(problem).region();
  }
}

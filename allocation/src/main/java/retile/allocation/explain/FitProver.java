package retile.allocation.explain;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import retile.allocation.explain.FeasibilityCheck.Feasibility;
import retile.allocation.explain.FeasibilityCheck.RelaxedRule;
import retile.api.allocation.Allocation;
import retile.api.model.Instance;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.solver.Budget;
import retile.api.solver.Solver;

/**
 * Proves that an instance can run beside others, or that it cannot. When time runs out, both
 * questions get the answer no.
 */
final class FitProver {
  private final Allocation allocation;
  private final Solver solver;
  private final Problem problem;
  private final Set<String> region;
  private final Plan hint;
  private final Budget budget;

  FitProver(
      Allocation allocation,
      Solver solver,
      Problem problem,
      Set<String> region,
      Plan hint,
      Budget budget) {
    this.allocation = allocation;
    this.solver = solver;
    this.problem = problem;
    this.region = region;
    this.hint = hint;
    this.budget = budget;
  }

  /** Returns a prover for the same tiles and faults with other capacities. */
  FitProver on(Platform platform) {
    Problem other =
        new Problem(platform, List.of(), problem.faults(), problem.cordoned(), Plan.EMPTY);
    return new FitProver(allocation, solver, other, region, Plan.EMPTY, budget);
  }

  boolean hasTime() {
    return !budget.isSpent();
  }

  boolean fits(Instance instance, List<Instance> others, RelaxedRule... relaxed) {
    return check(instance, others, relaxed).allRun();
  }

  boolean isImpossible(Instance instance, List<Instance> others, RelaxedRule... relaxed) {
    return check(instance, others, relaxed).isImpossible();
  }

  /** Returns a minimal part of some instances that are known to block another. */
  List<Instance> minimalBlockers(Instance instance, List<Instance> candidates) {
    return minimalBlockers(instance, List.of(), candidates);
  }

  /**
   * Returns the candidates that are needed, together with {@code kept}, to block an instance.
   * Bisection finds a few among hundreds in a few checks. A check that ends without a proof removes
   * no candidate.
   */
  private List<Instance> minimalBlockers(
      Instance instance, List<Instance> kept, List<Instance> candidates) {
    if (!kept.isEmpty() && isImpossible(instance, kept)) {
      return List.of();
    }
    if (candidates.size() == 1 || budget.isSpent()) {
      return candidates;
    }
    List<Instance> first = candidates.subList(0, candidates.size() / 2);
    List<Instance> second =
        minimalBlockers(
            instance, join(kept, first), candidates.subList(first.size(), candidates.size()));
    return join(minimalBlockers(instance, join(kept, second), first), second);
  }

  private Feasibility check(Instance instance, List<Instance> others, RelaxedRule... relaxed) {
    if (budget.isSpent()) {
      return new Feasibility(Plan.EMPTY, false, false);
    }
    // One hard check must leave time for the others.
    Budget share = Budget.of(budget.remaining().dividedBy(3), budget::isSpent);
    return new FeasibilityCheck(
            allocation,
            solver,
            problem.platform(),
            join(others, List.of(instance)),
            Set.of(relaxed))
        .run(problem, region, hint, share);
  }

  private static List<Instance> join(List<Instance> first, List<Instance> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}

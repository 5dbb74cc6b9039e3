package retile.allocation.explain;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import retile.api.allocation.Allocation;
import retile.api.allocation.Result;
import retile.api.model.Application;
import retile.api.model.Faults;
import retile.api.model.Instance;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.sharing.SharedProblem;
import retile.api.sharing.SharingSolver;
import retile.api.solver.Budget;
import retile.api.solver.IndexedProblem;
import retile.api.solver.Solution;
import retile.api.solver.Solver;

/**
 * Asks which of some instances can run, and nothing else: the other criteria do not bear on that,
 * so the search ends at the first plan that runs them all.
 */
final class FeasibilityCheck {
  /** The rules that a check can leave out, to see whether they are what stands in the way. */
  enum RelaxedRule {
    ONLY,
    TYPES,
    ORIENTATION,
    SPREAD
  }

  /**
   * What a check found.
   *
   * @param plan a valid plan of the instances asked about
   * @param allRun whether it runs every one
   * @param proven whether it is proven to run the same instances as the best plan
   */
  record Feasibility(Plan plan, boolean allRun, boolean proven) {
    boolean isImpossible() {
      return proven && !allRun;
    }
  }

  private final Allocation allocation;
  private final Solver solver;
  private final List<Application> copies = new ArrayList<>();

  /** Each instance's name in the check, by its real name; fewer replicas are named differently. */
  private final Map<String, String> aliases = new LinkedHashMap<>();

  /** Takes instances in priority order. */
  FeasibilityCheck(
      Allocation allocation,
      Solver solver,
      Platform platform,
      List<Instance> instances,
      Set<RelaxedRule> relaxed) {
    this.allocation = allocation;
    this.solver = new StopAtCompletePlan(solver);
    Map<Application, List<Instance>> replicas = new LinkedHashMap<>();
    for (Instance instance : instances) {
      replicas.computeIfAbsent(instance.application(), unused -> new ArrayList<>()).add(instance);
    }
    replicas.forEach(
        (application, chosen) -> {
          Application copy =
              copy(application, "a" + copies.size(), platform, relaxed)
                  .replicas(chosen.size())
                  .build();
          copies.add(copy);
          for (int replica = 0; replica < chosen.size(); replica++) {
            aliases.put(chosen.get(replica).name(), copy.instances().get(replica).name());
          }
        });
  }

  /** Tries the instances in {@code region}, starting the search from {@code hint}. */
  Feasibility run(Problem problem, Set<String> region, Plan hint, Budget budget) {
    // The choice of region depends on the previous plan, so all other areas are taken away.
    Set<String> outside = new HashSet<>(problem.platform().tiles());
    outside.removeAll(region);
    Map<String, List<String>> previous = new LinkedHashMap<>();
    aliases.forEach((name, alias) -> putIfRunning(previous, alias, hint.tilesOf(name)));
    Faults faults = new Faults(outside, problem.faults().links());
    Problem check =
        new Problem(problem.platform(), copies, faults, problem.cordoned(), new Plan(previous));

    Result result = allocation.solve(check, solver, budget);

    Map<String, List<String>> placement = new LinkedHashMap<>();
    aliases.forEach((name, alias) -> putIfRunning(placement, name, result.plan().tilesOf(alias)));
    boolean allRun = result.score().dropped().isEmpty();
    return new Feasibility(new Plan(placement), allRun, allRun || result.optimal());
  }

  private static void putIfRunning(
      Map<String, List<String>> plan, String name, List<String> tiles) {
    if (!tiles.isEmpty()) {
      plan.put(name, tiles);
    }
  }

  private static Application.Builder copy(
      Application of, String name, Platform platform, Set<RelaxedRule> relaxed) {
    // Being an allocator only costs distance, except on shared tiles, where it keeps instances
    // apart.
    Application.Builder copy =
        of.copyNamed(name)
            .allocator(of.isAllocator() && platform.isShared())
            .oriented(of.isOriented() && !relaxed.contains(RelaxedRule.ORIENTATION))
            .spread(of.isSpread() && !relaxed.contains(RelaxedRule.SPREAD));
    if (relaxed.contains(RelaxedRule.ONLY) && of.only().isPresent()) {
      copy.only(platform.tiles());
    }
    if (relaxed.contains(RelaxedRule.TYPES)) {
      of.nodeTypes().keySet().forEach(type -> copy.nodeType(type, List.of()));
      of.linkTypes().keySet().forEach(type -> copy.linkType(type, List.of()));
    }
    return copy;
  }

  /** Stops a solver as soon as a plan drops nothing. */
  private record StopAtCompletePlan(Solver solver) implements SharingSolver {
    @Override
    public String name() {
      return solver.name();
    }

    @Override
    public Solution solve(IndexedProblem problem, Budget budget, Consumer<Solution> progress) {
      return untilComplete(
          problem, budget, (share, report) -> solver.solve(problem, share, report));
    }

    @Override
    public Solution solveShared(SharedProblem problem, Budget budget, Consumer<Solution> progress) {
      return solver instanceof SharingSolver sharing
          ? untilComplete(
              problem, budget, (share, report) -> sharing.solveShared(problem, share, report))
          : problem.fallback();
    }

    private static Solution untilComplete(
        IndexedProblem problem,
        Budget budget,
        BiFunction<Budget, Consumer<Solution>, Solution> search) {
      if (isComplete(problem.fallback())) {
        return problem.fallback();
      }
      AtomicReference<@Nullable Solution> complete = new AtomicReference<>();
      Solution last =
          search.apply(
              Budget.of(budget.remaining(), () -> complete.get() != null || budget.isSpent()),
              solution -> {
                if (isComplete(solution)) {
                  complete.set(solution);
                }
              });
      return Objects.requireNonNullElse(complete.get(), last);
    }

    private static boolean isComplete(Solution solution) {
      return IntStream.range(0, solution.instanceCount()).allMatch(solution::runs);
    }
  }
}

package retile.allocation.explain;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import retile.allocation.explain.FeasibilityCheck.RelaxedRule;
import retile.allocation.explain.Reason.Cause;
import retile.api.allocation.Allocation;
import retile.api.allocation.Result;
import retile.api.model.Application;
import retile.api.model.Instance;
import retile.api.model.Plan;
import retile.api.model.Problem;
import retile.api.solver.Budget;
import retile.api.solver.Solver;

/** Finds why a plan drops instances, by counting tiles and by solving again with rules left out. */
public final class DropExplainer {
  private static final int MOST_NAMED = 8;

  private final Allocation allocation;
  private final Solver solver;
  private final Problem problem;
  private final Result result;
  private final Budget budget;
  private final Set<String> region;
  private final Set<String> usable;
  private final Map<String, Long> usableByType = new HashMap<>();

  /** The running instances above the one being explained, and the tiles that they hold. */
  private final List<Instance> higher = new ArrayList<>();

  private int held;

  private DropExplainer(
      Allocation allocation, Solver solver, Problem problem, Result result, Budget budget) {
    this.allocation = allocation;
    this.solver = solver;
    this.problem = problem;
    this.result = result;
    this.budget = budget;
    region = allocation.region(problem);
    usable = new HashSet<>(region);
    usable.removeAll(problem.cordoned());
  }

  /**
   * Returns a reason for each instance that a result drops, in priority order, on the calling
   * thread. When the budget runs short, reasons get less specific but stay true.
   */
  public static List<Reason> explain(
      Allocation allocation, Solver solver, Problem problem, Result result, Budget budget) {
    if (result.score().dropped().isEmpty()) {
      return List.of();
    }
    return new DropExplainer(allocation, solver, problem, result, budget).reasons();
  }

  private List<Reason> reasons() {
    List<Reason> reasons = new ArrayList<>();
    for (Application application : problem.applications()) {
      // Replicas that are dropped one after another face the same obstacle.
      Reason shared = null;
      for (Instance instance : application.instances()) {
        if (!result.plan().tilesOf(instance.name()).isEmpty()) {
          higher.add(instance);
          held += application.nodes().size();
          shared = null;
          continue;
        }
        if (shared == null) {
          shared = byItself(instance).orElseGet(() -> byHigherPriorities(instance));
        }
        reasons.add(
            new Reason(instance.name(), shared.cause(), shared.detail(), shared.blockers()));
      }
    }
    return reasons;
  }

  /** Returns what would stop the instance even on an empty platform, if that is proven. */
  private Optional<Reason> byItself(Instance instance) {
    Application application = instance.application();
    int nodes = application.nodes().size();
    if (region.isEmpty()) {
      return reason(instance, Cause.NO_REGION, "no two healthy tiles are linked");
    }
    if (nodes > usable.size()) {
      String detail =
          "it needs " + tiles(nodes) + " and the region has " + usable.size() + " usable";
      return reason(instance, Cause.TOO_FEW_TILES, detail);
    }
    for (Map.Entry<String, Set<String>> type : application.nodeTypes().entrySet()) {
      long there = usableByType.computeIfAbsent(type.getKey(), this::usableOfType);
      if (there < type.getValue().size()) {
        String needs = "it needs " + tiles(type.getValue().size()) + " of type " + type.getKey();
        return reason(instance, Cause.TYPES, needs + " and the region has " + there + " usable");
      }
    }
    long permitted = application.only().map(this::usableOf).orElse((long) usable.size());
    if (permitted < nodes) {
      String detail =
          "it needs " + tiles(nodes) + " and its only list has " + permitted + " usable";
      return reason(instance, Cause.ONLY, detail);
    }
    return isImpossible(instance, List.of()) ? byRule(instance) : Optional.empty();
  }

  /** Finds the first rule that stops an instance which is known not to fit alone. */
  private Optional<Reason> byRule(Instance instance) {
    Application application = instance.application();
    boolean confined = application.only().isPresent();
    Set<String> types = new LinkedHashSet<>(application.nodeTypes().keySet());
    types.addAll(application.linkTypes().keySet());
    if ((!confined && types.isEmpty())
        || isImpossible(instance, List.of(), RelaxedRule.ONLY, RelaxedRule.TYPES)) {
      boolean turned =
          application.isOriented() && fits(instance, List.of(), RelaxedRule.ORIENTATION);
      String shape = application.grid().map(grid -> grid + " grid").orElse("graph of nodes");
      String detail = "the region has no place for its " + shape + ", even when empty";
      return reason(
          instance, Cause.SHAPE, detail + (turned ? "; it would fit if not oriented" : ""));
    }
    if (!confined || (!types.isEmpty() && isImpossible(instance, List.of(), RelaxedRule.ONLY))) {
      String detail =
          "no place of its shape has the types it needs (" + String.join(", ", types) + ")";
      return reason(instance, Cause.TYPES, detail);
    }
    return reason(instance, Cause.ONLY, "its only list holds no place for it");
  }

  private Reason byHigherPriorities(Instance instance) {
    int nodes = instance.application().nodes().size();
    if (held + nodes > usable.size()) {
      String detail =
          String.format(
              Locale.ROOT,
              "it needs %s, and higher priorities hold %d of the %d usable: %s",
              tiles(nodes),
              held,
              usable.size(),
              named(higher));
      return new Reason(instance.name(), Cause.TOO_FEW_TILES, detail, names(higher));
    }
    if (!result.optimal() && !isImpossible(instance, higher)) {
      return fits(instance, higher)
          ? new Reason(instance.name(), Cause.NOT_BEST, "a better plan would run it", List.of())
          : new Reason(
              instance.name(),
              Cause.UNKNOWN,
              "time ran out before it was placed or shown not to fit",
              List.of());
    }
    if (higher.isEmpty()) {
      return new Reason(
          instance.name(),
          Cause.UNKNOWN,
          "it does not fit, and time ran out before the rule was found",
          List.of());
    }
    List<Instance> blockers = minimalBlockers(instance, List.of(), higher);
    boolean spread =
        instance.application().isSpread()
            && !budget.isSpent()
            && blockers.stream()
                .anyMatch(other -> other.application().equals(instance.application()));
    if (spread && fits(instance, blockers, RelaxedRule.SPREAD)) {
      String detail = "replicas cannot be kept in separate zones beside " + named(blockers);
      return new Reason(instance.name(), Cause.ZONES, detail, names(blockers));
    }
    String detail = "higher priorities are in the way, however they are placed: " + named(blockers);
    return new Reason(instance.name(), Cause.PRIORITY, detail, names(blockers));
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

  private boolean fits(Instance instance, List<Instance> others, RelaxedRule... relaxed) {
    return check(instance, others, relaxed).allRun();
  }

  private boolean isImpossible(Instance instance, List<Instance> others, RelaxedRule... relaxed) {
    return check(instance, others, relaxed).isImpossible();
  }

  private FeasibilityCheck.Feasibility check(
      Instance instance, List<Instance> others, RelaxedRule... relaxed) {
    if (budget.isSpent()) {
      return new FeasibilityCheck.Feasibility(Plan.EMPTY, false, false);
    }
    // One hard check must leave time for the others.
    Budget share = Budget.of(budget.remaining().dividedBy(3), budget::isSpent);
    return new FeasibilityCheck(
            allocation, solver, join(others, List.of(instance)), Set.of(relaxed))
        .run(problem, region, result.plan(), share);
  }

  private long usableOfType(String type) {
    return usableOf(problem.platform().tileTypes().getOrDefault(type, Set.of()));
  }

  private long usableOf(Set<String> tiles) {
    return tiles.stream().filter(usable::contains).count();
  }

  private static Optional<Reason> reason(Instance instance, Cause cause, String detail) {
    return Optional.of(new Reason(instance.name(), cause, detail, List.of()));
  }

  private static List<Instance> join(List<Instance> first, List<Instance> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  private static List<String> names(List<Instance> instances) {
    return instances.stream().limit(Reason.MOST_BLOCKERS).map(Instance::name).toList();
  }

  private static String named(List<Instance> instances) {
    int shown = Math.min(instances.size(), MOST_NAMED);
    String more = shown < instances.size() ? " and " + (instances.size() - shown) + " more" : "";
    return String.join(", ", names(instances.subList(0, shown))) + more;
  }

  private static String tiles(int count) {
    return count + (count == 1 ? " tile" : " tiles");
  }
}

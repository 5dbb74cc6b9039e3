package retile.allocation.explain;

import static retile.allocation.explain.Phrases.tiles;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import retile.allocation.explain.FeasibilityCheck.RelaxedRule;
import retile.allocation.explain.Reason.Cause;
import retile.allocation.explain.ShortageFinder.Shortage;
import retile.api.allocation.Allocation;
import retile.api.allocation.Result;
import retile.api.model.Application;
import retile.api.model.Instance;
import retile.api.model.Problem;
import retile.api.solver.Budget;
import retile.api.solver.Solver;

/** Finds why a plan drops instances, by counting tiles and by solving again with rules left out. */
public final class DropExplainer {
  private static final int MOST_NAMED = 8;

  private final Problem problem;
  private final Result result;
  private final FitProver prover;
  private final boolean sharesTiles;
  private final Set<String> region;
  private final Set<String> usable;
  private final Map<String, Long> usableByType = new HashMap<>();

  /** The running instances above the one being explained, and the tiles that they hold. */
  private final List<Instance> higher = new ArrayList<>();

  private int held;

  /** On shared tiles: what is left by nothing, by the higher instances, and by the whole plan. */
  private final RemainingCapacity whenEmpty;

  private final RemainingCapacity belowHigher;
  private final RemainingCapacity inPlan;

  private DropExplainer(
      Allocation allocation, Solver solver, Problem problem, Result result, Budget budget) {

    this.problem = problem;
    this.result = result;

    region = allocation.region(problem);
    usable = new HashSet<>(region);
    usable.removeAll(problem.cordoned());
    prover = new FitProver(allocation, solver, problem, region, result.plan(), budget);
    sharesTiles = problem.platform().isShared();
    whenEmpty = new RemainingCapacity(problem.platform());
    belowHigher = new RemainingCapacity(problem.platform());
    inPlan = new RemainingCapacity(problem.platform());
    problem.instances().forEach(instance -> place(instance, inPlan));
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
      Reason last = null;
      for (Instance instance : inOrderOfRoom(application)) {
        if (!result.plan().tilesOf(instance.name()).isEmpty()) {
          higher.add(instance);
          held += application.nodes().size();
          place(instance, belowHigher);
          last = null;
          continue;
        }
        if (last == null) {
          last = byItself(instance).orElseGet(() -> byHigherPriorities(instance));
        }
        reasons.add(new Reason(instance.name(), last.cause(), last.detail(), last.blockers()));
      }
    }
    return reasons;
  }

  /**
   * A running cluster gives the active replica of a standby application room first, whatever its
   * number.
   */
  private List<Instance> inOrderOfRoom(Application application) {
    return !application.supervision().standby()
        ? application.instances()
        : application.instances().stream()
            .sorted(
                Comparator.comparing(instance -> result.plan().tilesOf(instance.name()).isEmpty()))
            .toList();
  }

  private void place(Instance instance, RemainingCapacity capacity) {
    if (sharesTiles) {
      capacity.add(instance.application(), result.plan().tilesOf(instance.name()));
    }
  }

  /** Returns what would stop the instance even on an empty platform, if that is proven. */
  private Optional<Reason> byItself(Instance instance) {
    Application application = instance.application();
    int needed = fewestTiles(application, application.nodes().size());
    if (region.isEmpty()) {
      String detail =
          sharesTiles ? "every tile is faulty or cordoned" : "no two healthy tiles are linked";
      return reason(instance, Cause.NO_REGION, detail);
    }
    if (needed > usable.size()) {
      String detail =
          "it needs " + tiles(needed) + " and the region has " + usable.size() + " usable";
      return reason(instance, Cause.TOO_FEW_TILES, detail);
    }
    for (Map.Entry<String, Set<String>> type : application.nodeTypes().entrySet()) {
      long there = usableByType.computeIfAbsent(type.getKey(), this::usableOfType);
      int typed = fewestTiles(application, type.getValue().size());
      if (there < typed) {
        String needs = "it needs " + tiles(typed) + " of type " + type.getKey();
        return reason(instance, Cause.TYPES, needs + " and the region has " + there + " usable");
      }
    }
    long permitted = application.only().map(this::usableOf).orElse((long) usable.size());
    if (permitted < needed) {
      String detail =
          "it needs " + tiles(needed) + " and its only list has " + permitted + " usable";
      return reason(instance, Cause.ONLY, detail);
    }
    if (sharesTiles) {
      return byItselfOnSharedTiles(instance);
    }
    return prover.isImpossible(instance, List.of())
        ? byRule(instance, prover, instance)
        : Optional.empty();
  }

  private int fewestTiles(Application application, int nodes) {
    return !sharesTiles || application.isExclusive() || application.isOriented()
        ? nodes
        : Math.min(1, nodes);
  }

  private Optional<Reason> byItselfOnSharedTiles(Instance instance) {
    ShortageFinder finder =
        new ShortageFinder(problem, region, instance.application(), whenEmpty, null);
    Optional<Shortage> shortage = finder.byCounting();
    if (shortage.isEmpty()) {
      if (!prover.isImpossible(instance, List.of())) {
        return Optional.empty();
      }
      FitProver unlimited = prover.on(whenEmpty.asPlatform(List.of()));
      Instance needless = NodeDemand.needingOnly(instance.application(), List.of());
      if (unlimited.isImpossible(needless, List.of())) {
        return byRule(instance, unlimited, needless);
      }
      shortage = finder.bySolving(prover);
    }
    return shortage.flatMap(found -> reason(instance, found.cause(), found.detail()));
  }

  /**
   * Finds the first rule that stops an instance which is known not to fit alone, even as {@code
   * bare}, which has no needs, on a platform with no limits.
   */
  private Optional<Reason> byRule(Instance instance, FitProver unlimited, Instance bare) {
    Application application = instance.application();
    boolean confined = application.only().isPresent();
    Set<String> types = new LinkedHashSet<>(application.nodeTypes().keySet());
    types.addAll(application.linkTypes().keySet());
    if ((!confined && types.isEmpty())
        || unlimited.isImpossible(bare, List.of(), RelaxedRule.ONLY, RelaxedRule.TYPES)) {
      boolean turned =
          application.isOriented() && prover.fits(instance, List.of(), RelaxedRule.ORIENTATION);
      String shape = application.grid().map(grid -> grid + " grid").orElse("graph of nodes");
      String detail = "the region has no place for its " + shape + ", even when empty";
      return reason(
          instance, Cause.SHAPE, detail + (turned ? "; it would fit if not oriented" : ""));
    }
    if (!confined
        || (!types.isEmpty() && unlimited.isImpossible(bare, List.of(), RelaxedRule.ONLY))) {
      String detail =
          "no place of its shape has the types it needs (" + String.join(", ", types) + ")";
      return reason(instance, Cause.TYPES, detail);
    }
    return reason(instance, Cause.ONLY, "its only list holds no place for it");
  }

  private Reason byHigherPriorities(Instance instance) {
    int nodes = instance.application().nodes().size();
    if (!sharesTiles && held + nodes > usable.size()) {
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
    Optional<Shortage> shortage = shortageBelowHigher(instance);
    if (!result.optimal() && !prover.isImpossible(instance, higher)) {
      if (prover.fits(instance, higher)) {
        return new Reason(instance.name(), Cause.NOT_BEST, "a better plan would run it", List.of());
      }
      String detail =
          "time ran out before it was placed or shown not to fit"
              + shortage.map(found -> "; in this plan, " + found.detail()).orElse("");
      return new Reason(instance.name(), Cause.UNKNOWN, detail, List.of());
    }
    if (higher.isEmpty()) {
      return new Reason(
          instance.name(),
          Cause.UNKNOWN,
          "it does not fit, and time ran out before the rule was found",
          List.of());
    }
    List<Instance> blockers = prover.minimalBlockers(instance, higher);
    boolean spread =
        instance.application().isSpread()
            && prover.hasTime()
            && blockers.stream()
                .anyMatch(other -> other.application().equals(instance.application()));
    if (spread && prover.fits(instance, blockers, RelaxedRule.SPREAD)) {
      String detail = "replicas cannot be kept in separate zones beside " + named(blockers);
      return new Reason(instance.name(), Cause.ZONES, detail, names(blockers));
    }
    if (shortage.isPresent()) {
      return new Reason(
          instance.name(), shortage.get().cause(), shortage.get().detail(), names(blockers));
    }
    String detail = "higher priorities are in the way, however they are placed: " + named(blockers);
    return new Reason(instance.name(), Cause.PRIORITY, detail, names(blockers));
  }

  private Optional<Shortage> shortageBelowHigher(Instance instance) {
    if (!sharesTiles) {
      return Optional.empty();
    }
    ShortageFinder finder =
        new ShortageFinder(problem, region, instance.application(), belowHigher, inPlan);
    return finder.byCounting().or(() -> finder.bySolving(prover));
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

  private static List<String> names(List<Instance> instances) {
    return instances.stream().limit(Reason.MOST_BLOCKERS).map(Instance::name).toList();
  }

  private static String named(List<Instance> instances) {
    int shown = Math.min(instances.size(), MOST_NAMED);
    String more = shown < instances.size() ? " and " + (instances.size() - shown) + " more" : "";
    return String.join(", ", names(instances.subList(0, shown))) + more;
  }
}

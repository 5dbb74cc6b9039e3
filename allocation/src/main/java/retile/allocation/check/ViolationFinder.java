package retile.allocation.check;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;
import retile.api.allocation.Rule;
import retile.api.allocation.Violation;
import retile.api.model.Application;
import retile.api.model.Grid;
import retile.api.model.Instance;
import retile.api.model.Link;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;

/** Finds the rules that one plan breaks. There is a method for each rule. */
final class ViolationFinder {
  private static final int FEW_NODES = 8;

  private final Checker checker;
  private final Problem problem;
  private final Platform platform;
  private final List<Violation> violations = new ArrayList<>();
  private final @Nullable Instance[] holders;
  private final SharedTileRules sharedTiles;

  ViolationFinder(Checker checker, Problem problem) {
    this.checker = checker;
    this.problem = problem;
    platform = problem.platform();
    holders = new Instance[platform.tiles().size()];
    sharedTiles = new SharedTileRules(platform, violations::add);
  }

  List<Violation> violationsOf(Plan plan) {
    int known = 0;
    for (Application application : problem.applications()) {
      ToIntFunction<String> nodeIndex = nodeIndex(application.nodes());
      Map<String, Instance> zoneHolders = new HashMap<>();
      for (Instance instance : application.instances()) {
        List<String> tiles = plan.placement().get(instance.name());
        if (tiles == null) {
          continue;
        }
        known++;
        int[] at = checker.positions(tiles);
        if (isWhole(instance, tiles, at)) {
          checkTiles(instance, tiles, at);
          checkTypes(instance, tiles, nodeIndex);
          checkHops(instance, at, nodeIndex);
          checkOrientation(instance, tiles, at);
          checkSpread(instance, tiles, zoneHolders);
          if (platform.isShared()) {
            sharedTiles.add(instance, at);
          }
        }
      }
    }
    sharedTiles.checkCapacities();
    if (known != plan.placement().size()) {
      checkNames(plan);
    }
    return violations;
  }

  private void checkNames(Plan plan) {
    Set<String> unknown = new LinkedHashSet<>(plan.placement().keySet());
    problem.instances().forEach(instance -> unknown.remove(instance.name()));
    for (String name : unknown) {
      violations.add(new Violation(Rule.WHOLE, name, name + " is not an instance of the system"));
    }
  }

  private boolean isWhole(Instance instance, List<String> tiles, int[] at) {
    int nodes = instance.application().nodes().size();
    if (at.length != nodes) {
      report(Rule.WHOLE, instance, "needs " + count(nodes, "tile") + " but has " + at.length);
      return false;
    }
    int before = violations.size();
    for (int node = 0; node < nodes; node++) {
      if (at[node] < 0) {
        report(Rule.WHOLE, instance, node, tiles, "is not on the platform");
      }
    }
    return violations.size() == before;
  }

  private void checkTiles(Instance instance, List<String> tiles, int[] at) {
    Set<String> only = instance.application().only().orElse(null);
    for (int node = 0; node < at.length; node++) {
      String tile = tiles.get(node);
      Instance holder = holders[at[node]];
      if (holder == null) {
        holders[at[node]] = instance;
      } else if (!platform.isShared()) {
        report(Rule.TILE, instance, node, tiles, "already holds a node of " + holder.name());
      } else if (instance.application().isExclusive() || holder.application().isExclusive()) {
        Instance alone = holder.application().isExclusive() ? holder : instance;
        report(
            Rule.TILE,
            instance,
            node,
            tiles,
            "already holds a node of " + holder.name() + "; " + alone.name() + " is exclusive");
      }
      if (!checker.inRegion(at[node])) {
        boolean faulty = problem.faults().tiles().contains(tile);
        report(Rule.TILE, instance, node, tiles, faulty ? "is faulty" : "is outside the region");
      }
      if (problem.cordoned().contains(tile)) {
        report(Rule.TILE, instance, node, tiles, "is cordoned");
      }
      if (only != null && !only.contains(tile)) {
        report(Rule.TILE, instance, node, tiles, "is not in the application's \"only\"");
      }
    }
  }

  private void checkTypes(Instance instance, List<String> tiles, ToIntFunction<String> nodeIndex) {
    Map<String, Set<String>> types = instance.application().nodeTypes();
    if (types.isEmpty()) {
      return;
    }
    for (Map.Entry<String, Set<String>> type : types.entrySet()) {
      Set<String> suitable = platform.tileTypes().getOrDefault(type.getKey(), Set.of());
      for (String name : type.getValue()) {
        int node = nodeIndex.applyAsInt(name);
        if (!suitable.contains(tiles.get(node))) {
          report(Rule.TYPE, instance, node, tiles, "is not of type " + quote(type.getKey()));
        }
      }
    }
  }

  private void checkHops(Instance instance, int[] at, ToIntFunction<String> nodeIndex) {
    Application application = instance.application();
    for (Link link : byStart(application.links(), application)) {
      checkLink(instance, link, at, nodeIndex, null);
    }
    if (application.linkTypes().isEmpty()) {
      return;
    }
    for (Map.Entry<String, Set<Link>> type : application.linkTypes().entrySet()) {
      for (Link link : byStart(type.getValue(), application)) {
        checkLink(instance, link, at, nodeIndex, type.getKey());
      }
    }
  }

  /**
   * Sorts links of several hops by their first node, so that links from one node share one graph
   * search.
   */
  private static Collection<Link> byStart(Collection<Link> links, Application application) {
    if (application.maxHops() == 1) {
      return links;
    }
    List<Link> sorted = new ArrayList<>(links);
    sorted.sort(Comparator.comparing(Link::a));
    return sorted;
  }

  private void checkLink(
      Instance instance,
      Link link,
      int[] at,
      ToIntFunction<String> nodeIndex,
      @Nullable String type) {
    int from = at[nodeIndex.applyAsInt(link.a())];
    int to = at[nodeIndex.applyAsInt(link.b())];
    int maxHops = instance.application().maxHops();

    // Two nodes on one tile are no hop apart. Whether they may be there is the rule for tiles.
    if (from != to && !checker.within(from, to, maxHops, type)) {
      report(
          Rule.HOPS,
          instance,
          "has linked nodes %s and %s on tiles %s and %s, which are more than %s%s apart"
              .formatted(
                  quote(link.a()),
                  quote(link.b()),
                  quote(platform.tiles().get(from)),
                  quote(platform.tiles().get(to)),
                  count(maxHops, "live link"),
                  type == null ? "" : " of type " + quote(type)));
    }
  }

  private void checkOrientation(Instance instance, List<String> tiles, int[] at) {
    if (!instance.application().isOriented()) {
      return;
    }
    Grid shape = instance.application().grid().orElseThrow();
    Grid platformGrid = platform.grid().orElse(null);
    for (int node = 1; node < at.length; node++) {
      if (platformGrid == null || !liesAsWritten(platformGrid, shape, at, node)) {
        report(
            Rule.ORIENTATION, instance, node, tiles, "is out of line with its " + shape + " grid");
        return;
      }
    }
  }

  private boolean liesAsWritten(Grid platformGrid, Grid shape, int[] at, int node) {
    int down = at[node] / platformGrid.columns() - at[0] / platformGrid.columns();
    int across = at[node] % platformGrid.columns() - at[0] % platformGrid.columns();
    if (platform.isTorus()) {
      down = Math.floorMod(down, platformGrid.rows());
      across = Math.floorMod(across, platformGrid.columns());
    }
    return down == node / shape.columns() && across == node % shape.columns();
  }

  private void checkSpread(Instance instance, List<String> tiles, Map<String, Instance> held) {
    if (!instance.application().isSpread()) {
      return;
    }
    for (int node = 0; node < tiles.size(); node++) {
      for (String zone : checker.zonesOf(tiles.get(node))) {
        Instance other = held.putIfAbsent(zone, instance);
        if (other != null && other.replica() != instance.replica()) {
          report(
              Rule.SPREAD,
              instance,
              node,
              tiles,
              "shares zone " + quote(zone) + " with " + other.name());
        }
      }
    }
  }

  private void report(Rule rule, Instance instance, int node, List<String> tiles, String fault) {
    String name = quote(instance.application().nodes().get(node));
    report(
        rule,
        instance,
        "has node " + name + " on tile " + quote(tiles.get(node)) + ", which " + fault);
  }

  private void report(Rule rule, Instance instance, String predicate) {
    violations.add(new Violation(rule, instance.name(), instance.name() + " " + predicate));
  }

  private static ToIntFunction<String> nodeIndex(List<String> nodes) {
    if (nodes.size() <= FEW_NODES) {
      return nodes::indexOf;
    }
    Map<String, Integer> indexes = new HashMap<>();
    nodes.forEach(node -> indexes.put(node, indexes.size()));
    return node -> indexes.getOrDefault(node, -1);
  }

  private static String quote(String name) {
    return '"' + name + '"';
  }

  private static String count(int number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }
}

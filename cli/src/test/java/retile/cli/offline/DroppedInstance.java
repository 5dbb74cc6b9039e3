package retile.cli.offline;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import retile.allocation.PlanAllocation;
import retile.api.allocation.Allocation;
import retile.api.allocation.Rule;
import retile.api.allocation.Verdict;
import retile.api.allocation.Violation;
import retile.api.model.Application;
import retile.api.model.Instance;
import retile.api.model.Plan;
import retile.api.model.Problem;
import retile.api.model.Resources;

/** Judges claims about a dropped instance by trying each of its placements on the checker. */
record DroppedInstance(Problem problem, Instance instance, Plan higher) {
  private static final Allocation ALLOCATION = new PlanAllocation();

  static long need(Application application, String node, String resource) {
    return resource.equals(Resources.NODES)
        ? Resources.ONE
        : application.needsOf(node).thousandths(resource);
  }

  /** Returns whether no placement is valid, even if some rules are waived. */
  boolean isBlockedWithout(Rule... waived) {
    return placements().stream()
        .noneMatch(
            plan ->
                violations(plan).allMatch(violation -> List.of(waived).contains(violation.rule())));
  }

  /** Returns whether each placement that keeps the other rules overdraws one of some resources. */
  boolean isBlockedByResources(Set<String> resources) {
    return placements().stream()
        .filter(plan -> violations(plan).allMatch(violation -> violation.rule() == Rule.CAPACITY))
        .allMatch(
            plan ->
                usableTiles().stream()
                    .anyMatch(
                        tile ->
                            resources.stream()
                                .anyMatch(resource -> free(plan, tile, resource) < 0)));
  }

  List<String> usableTiles() {
    return ALLOCATION.region(problem).stream()
        .filter(tile -> !problem.cordoned().contains(tile))
        .toList();
  }

  /**
   * Returns the tiles where one node of the instance, with the types of some nodes, breaks no rule
   * but capacity.
   */
  List<String> openTiles(List<String> nodes) {
    Application application = instance.application();
    List<String> open = new ArrayList<>();
    for (String tile : usableTiles()) {
      boolean typed =
          application.nodeTypes().entrySet().stream()
              .allMatch(
                  type ->
                      Collections.disjoint(type.getValue(), nodes)
                          || problem.platform().tileTypes().get(type.getKey()).contains(tile));
      // All nodes are put on the tile, so an exclusive instance is in its own way too.
      boolean barred =
          violations(with(Collections.nCopies(application.nodes().size(), tile)))
              .filter(
                  violation -> !violation.detail().contains("holds a node of " + instance.name()))
              .anyMatch(
                  violation ->
                      Set.of(Rule.TILE, Rule.SPREAD, Rule.APART).contains(violation.rule()));
      if (typed && !barred) {
        open.add(tile);
      }
    }
    return open;
  }

  long free(Plan plan, String tile, String resource) {
    Resources capacity = problem.platform().capacityOf(tile);
    boolean unlimited = resource.equals(Resources.NODES) && !capacity.names().contains(resource);
    long free = unlimited ? Integer.MAX_VALUE : capacity.thousandths(resource);
    for (Instance each : problem.instances()) {
      List<String> tiles = plan.tilesOf(each.name());
      for (int node = 0; node < tiles.size(); node++) {
        free -=
            tiles.get(node).equals(tile)
                ? need(each.application(), each.application().nodes().get(node), resource)
                : 0;
      }
    }
    return free;
  }

  private List<Plan> placements() {
    List<String> usable = usableTiles();
    List<List<String>> lists = List.of(List.of());
    for (int node = 0; node < instance.application().nodes().size(); node++) {
      lists =
          lists.stream()
              .flatMap(
                  start ->
                      usable.stream()
                          .map(tile -> Stream.concat(start.stream(), Stream.of(tile)).toList()))
              .toList();
    }
    return lists.stream().map(this::with).toList();
  }

  private Plan with(List<String> tiles) {
    Map<String, List<String>> placement = new LinkedHashMap<>(higher.placement());
    placement.put(instance.name(), tiles);
    return new Plan(placement);
  }

  private Stream<Violation> violations(Plan plan) {
    return ALLOCATION.check(problem, plan) instanceof Verdict.Invalid invalid
        ? invalid.violations().stream()
        : Stream.empty();
  }
}

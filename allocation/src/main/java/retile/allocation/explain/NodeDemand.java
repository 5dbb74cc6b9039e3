package retile.allocation.explain;

import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import retile.api.model.Application;
import retile.api.model.Instance;
import retile.api.model.Link;
import retile.api.model.Resources;

/**
 * What some nodes of an application need together.
 *
 * @param subject the nodes and their verb in a sentence, such as "track needs"
 * @param amounts the sums that are not 0, with {@link Resources#NODES} last
 * @param types the tile types that any of the nodes needs
 */
record NodeDemand(String subject, Map<String, BigDecimal> amounts, Set<String> types) {
  /**
   * Returns the demands that must each be met on one tile: single nodes, then those bound together.
   */
  static List<NodeDemand> onOneTile(Application application) {
    Map<List<Object>, NodeDemand> distinct = new LinkedHashMap<>();
    List<List<String>> groups = new ArrayList<>();
    application.nodes().forEach(node -> groups.add(List.of(node)));
    if (application.maxHops() == 0) {
      groups.addAll(linkedGroups(application));
    }
    for (List<String> group : groups) {
      NodeDemand demand = of(subject(application, group), application, group);
      distinct.putIfAbsent(List.of(demand.amounts, demand.types), demand);
    }
    return List.copyOf(distinct.values());
  }

  /** Returns the demand of all nodes, which several tiles may meet. */
  static NodeDemand inAll(Application application) {
    return of(
        "its " + application.nodes().size() + " nodes together need",
        application,
        application.nodes());
  }

  /** Returns an instance like the application's that is alone, and needs only some resources. */
  static Instance needingOnly(Application application, Collection<String> resources) {
    Application.Builder copy =
        application
            .copyNamed(application.name())
            .replicas(1)
            .needs(filtered(application.needs(), resources));
    application.nodeNeeds().forEach((node, own) -> copy.nodeNeeds(node, filtered(own, resources)));
    return copy.build().instances().get(0);
  }

  BigDecimal amount(String resource) {
    return amounts.getOrDefault(resource, BigDecimal.ZERO);
  }

  boolean exceeds(String resource, long freeThousandths) {
    return freeThousandths != RemainingCapacity.UNLIMITED
        && amount(resource).compareTo(BigDecimal.valueOf(freeThousandths, 3)) > 0;
  }

  private static NodeDemand of(String subject, Application application, List<String> nodes) {
    Map<String, BigDecimal> amounts = new LinkedHashMap<>();
    for (String node : nodes) {
      Resources needs = application.needsOf(node);
      for (String resource : needs.names()) {
        if (needs.thousandths(resource) > 0) {
          amounts.merge(resource, Resources.amount(needs.thousandths(resource)), BigDecimal::add);
        }
      }
    }
    amounts.put(Resources.NODES, BigDecimal.valueOf(nodes.size()));
    Set<String> types = new HashSet<>(application.nodeTypes().keySet());
    types.removeIf(
        type -> Collections.disjoint(application.nodeTypes().getOrDefault(type, Set.of()), nodes));
    return new NodeDemand(subject, amounts, types);
  }

  private static String subject(Application application, List<String> nodes) {
    boolean numbered = application.grid().isPresent();
    if (nodes.size() > 1) {
      return (numbered ? "nodes " : "") + Phrases.listed(nodes) + " share a tile and together need";
    }
    if (numbered) {
      return (application.nodes().size() == 1 ? application.name() : "node " + nodes.get(0))
          + " needs";
    }
    return nodes.get(0) + " needs";
  }

  /** Returns the connected parts of the application's graph that have a link, in node order. */
  private static Collection<List<String>> linkedGroups(Application application) {
    Map<String, List<String>> neighbours = new HashMap<>();
    for (Link link : application.links()) {
      neighbours.computeIfAbsent(link.a(), unused -> new ArrayList<>()).add(link.b());
      neighbours.computeIfAbsent(link.b(), unused -> new ArrayList<>()).add(link.a());
    }
    Map<String, String> firstOfGroup = new HashMap<>();
    Map<String, List<String>> groups = new LinkedHashMap<>();
    for (String node : application.nodes()) {
      Deque<String> queue = new ArrayDeque<>(List.of(node));
      while (!queue.isEmpty()) {
        String next = queue.remove();
        if (firstOfGroup.putIfAbsent(next, node) == null) {
          queue.addAll(neighbours.getOrDefault(next, List.of()));
        }
      }
      if (neighbours.containsKey(node)) {
        groups
            .computeIfAbsent(firstOfGroup.getOrDefault(node, node), unused -> new ArrayList<>())
            .add(node);
      }
    }
    return groups.values();
  }

  private static Resources filtered(Resources needs, Collection<String> resources) {
    Map<String, BigDecimal> kept = new LinkedHashMap<>();
    needs.names().stream()
        .filter(resources::contains)
        .forEach(resource -> kept.put(resource, Resources.amount(needs.thousandths(resource))));
    return Resources.of(kept);
  }
}

package retile.render.tile;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import retile.api.model.Application;
import retile.api.model.Instance;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Resources;

/**
 * What a plan puts on one tile.
 *
 * @param tile the tile's name
 * @param nodes its nodes, highest priority first
 * @param resources the use of each resource that the tile is given, in the platform's order
 */
public record TileContents(String tile, List<PlacedNode> nodes, List<ResourceUse> resources) {
  /** Returns the contents of every tile, by position. */
  public static List<TileContents> of(
      Platform platform, List<Application> applications, Plan plan) {
    Map<String, List<PlacedNode>> placed = new HashMap<>();
    for (int rank = 0; rank < applications.size(); rank++) {
      List<String> nodes = applications.get(rank).nodes();
      for (Instance instance : applications.get(rank).instances()) {
        List<String> tiles = plan.tilesOf(instance.name());
        for (int node = 0; node < Math.min(tiles.size(), nodes.size()); node++) {
          placed
              .computeIfAbsent(tiles.get(node), tile -> new ArrayList<>())
              .add(new PlacedNode(instance, nodes.get(node), rank));
        }
      }
    }
    return platform.tiles().stream()
        .map(tile -> holding(platform, tile, placed.getOrDefault(tile, List.of())))
        .toList();
  }

  private static TileContents holding(Platform platform, String tile, List<PlacedNode> nodes) {
    Resources capacity = platform.capacityOf(tile);
    List<Resources> needs =
        nodes.stream().map(it -> it.instance().application().needsOf(it.node())).toList();
    List<ResourceUse> uses = new ArrayList<>();
    for (String resource : platform.resources()) {
      if (capacity.names().contains(resource)) {
        long used =
            resource.equals(Resources.NODES)
                ? nodes.size() * Resources.ONE
                : needs.stream().mapToLong(need -> need.thousandths(resource)).sum();
        uses.add(
            new ResourceUse(
                resource,
                Resources.amount(used),
                Resources.amount(capacity.thousandths(resource))));
      }
    }
    return new TileContents(tile, List.copyOf(nodes), List.copyOf(uses));
  }

  /**
   * Returns the nodes to show in so many places. If some are left out, so is one place, to say so.
   */
  public List<PlacedNode> firstNodes(int places) {
    return nodes.size() <= places ? nodes : nodes.subList(0, places - 1);
  }

  /** Returns the resources to show in so many places, as {@link #firstNodes} does: the fullest. */
  public List<ResourceUse> fullestResources(int places) {
    if (resources.size() <= places) {
      return resources;
    }
    List<ResourceUse> fullest =
        resources.stream()
            .sorted(Comparator.comparingDouble(use -> -use.fraction()))
            .limit(places - 1L)
            .toList();
    return resources.stream().filter(fullest::contains).toList();
  }
}

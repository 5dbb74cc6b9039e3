package retile.allocation.explain;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import retile.api.model.Application;
import retile.api.model.Instance;
import retile.api.model.Link;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;

/**
 * The tiles whose failure could change which instances run. While none of them fails, a few other
 * faults leave the plan valid and the region inside its present one. Fewer plans are valid then,
 * but the best choice of instances still is, so the same instances run.
 *
 * <p>The set holds the plan's tiles and relays, paths that join them, and as many further tiles as
 * it takes for their area to remain the region.
 */
final class CriticalTiles {
  private static final int NONE = -1;

  private final Problem problem;
  private final Platform platform;
  private final BitSet region = new BitSet();
  private final BitSet tiles = new BitSet();
  private final int[][] neighbours;

  /** The latest walk: each tile's predecessor, and the tiles in the order met. */
  private final int[] parent;

  private final int[] order;
  private int met;

  private CriticalTiles(Problem problem, Set<String> inRegion) {
    this.problem = problem;
    platform = problem.platform();
    inRegion.forEach(tile -> region.set(platform.position(tile)));
    int count = platform.tiles().size();
    parent = new int[count];
    order = new int[count];
    neighbours = new int[count][];
    Arrays.setAll(
        neighbours,
        tile ->
            Arrays.stream(platform.neighbours(tile))
                .filter(other -> isLive(tile, other))
                .toArray());
  }

  /**
   * Returns, by position, tiles that keep a plan's instances running through {@code faults} others.
   */
  static List<String> of(
      Problem problem, Set<String> region, List<Instance> instances, Plan plan, int faults) {
    if (region.isEmpty()) {
      return List.of();
    }
    CriticalTiles critical = new CriticalTiles(problem, region);
    for (Instance instance : instances) {
      critical.addInstance(instance.application(), plan.tilesOf(instance.name()));
    }
    if (problem.platform().onSplit() == Platform.OnSplit.MOST_ALLOCATORS) {
      critical.addPreviousAllocators();
    }
    critical.connect();
    critical.keepRegionLargest(faults);
    return critical.tiles.stream().mapToObj(problem.platform().tiles()::get).toList();
  }

  private void addInstance(Application application, List<String> placed) {
    placed.forEach(tile -> tiles.set(platform.position(tile)));
    if (placed.isEmpty() || application.maxHops() == 1) {
      return;
    }
    for (Link link : application.links()) {
      int from = platform.position(placed.get(application.nodes().indexOf(link.a())));
      int to = platform.position(placed.get(application.nodes().indexOf(link.b())));
      addPath(from, to, null);
      application
          .linkTypes()
          .forEach(
              (type, links) -> {
                if (links.contains(link)) {
                  addPath(from, to, platform.linkTypes().get(type));
                }
              });
    }
  }

  private void addPath(int from, int to, @Nullable Set<Link> over) {
    walk(new int[] {from}, over);
    for (int tile = to; tile != from; tile = parent[tile]) {
      tiles.set(tile);
    }
  }

  /**
   * While these tiles work, no other area can come to hold more allocators than the plan's area.
   */
  private void addPreviousAllocators() {
    for (Instance instance : problem.instances()) {
      List<String> before = problem.previous().tilesOf(instance.name());
      int tile = before.isEmpty() ? NONE : platform.position(before.get(0));
      if (instance.application().isAllocator() && tile != NONE && region.get(tile)) {
        tiles.set(tile);
      }
    }
  }

  /** Adds shortest paths until the critical tiles are connected. */
  private void connect() {
    BitSet joined = new BitSet();
    joined.set((tiles.isEmpty() ? region : tiles).nextSetBit(0));
    tiles.or(joined);
    while (!joined.equals(tiles)) {
      walk(joined.stream().toArray(), null);
      boolean bridged = false;
      for (int at = 0; at < met; at++) {
        int tile = order[at];
        if (tiles.get(tile) && !joined.get(tile) && (!bridged || joined.get(parent[tile]))) {
          bridged = true;
          for (; !joined.get(tile); tile = parent[tile]) {
            joined.set(tile);
          }
        }
      }
      tiles.or(joined);
    }
  }

  /**
   * Adds tiles until no {@code faults} other faults can make another area the region. The other
   * tiles form breadth-first trees rooted next to the critical ones, and one fault cuts off at most
   * one tree. So this adds the root of the largest tree until the tiles that must remain outnumber
   * any other area. Once the whole region is critical, further faults can only shrink the other
   * areas.
   */
  private void keepRegionLargest(int faults) {
    int size = region.cardinality();
    int elsewhere = platform.tiles().size() - problem.faults().tiles().size() - size;
    while (!tiles.equals(region)) {
      walk(tiles.stream().toArray(), null);
      int[] weight = new int[parent.length];
      List<Integer> roots = new ArrayList<>();
      for (int at = met - 1; !tiles.get(order[at]); at--) {
        int tile = order[at];
        weight[parent[tile]] += ++weight[tile];
        if (tiles.get(parent[tile])) {
          roots.add(tile);
        }
      }
      roots.sort(Comparator.comparingInt(root -> -weight[root]));
      int lost = roots.stream().limit(faults).mapToInt(root -> weight[root]).sum();
      if (size - lost > Math.max(lost, elsewhere)) {
        return;
      }
      tiles.set(roots.get(0));
    }
  }

  /** Walks breadth first over live links; only over those in {@code over}, if it is given. */
  private void walk(int[] starts, @Nullable Set<Link> over) {
    Arrays.fill(parent, NONE);
    met = 0;
    for (int start : starts) {
      parent[start] = start;
      order[met++] = start;
    }
    for (int head = 0; head < met; head++) {
      int tile = order[head];
      for (int next : neighbours[tile]) {
        if (parent[next] == NONE && (over == null || over.contains(link(tile, next)))) {
          parent[next] = tile;
          order[met++] = next;
        }
      }
    }
  }

  private boolean isLive(int a, int b) {
    Set<Link> cut = problem.faults().links();
    return region.get(a) && region.get(b) && (cut.isEmpty() || !cut.contains(link(a, b)));
  }

  private Link link(int a, int b) {
    return new Link(platform.tiles().get(a), platform.tiles().get(b));
  }
}

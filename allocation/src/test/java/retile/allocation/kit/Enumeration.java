package retile.allocation.kit;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import retile.api.allocation.Score;
import retile.api.model.Application;
import retile.api.model.Faults;
import retile.api.model.Grid;
import retile.api.model.Instance;
import retile.api.model.Link;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.Resources;

/**
 * The best plan by trying all plans. It follows the manual sentence by sentence and shares no code
 * with the checker or any solver, so it can judge them. Practical up to about ten tiles, or a dozen
 * nodes on shared tiles.
 */
public final class Enumeration {
  private final Problem problem;
  private final Platform platform;
  private final List<Instance> instances;
  private final Set<String> region;
  private final Map<String, Map<String, Integer>> hops = new HashMap<>();
  private final List<List<Placement>> placements = new ArrayList<>();
  private final Placement[] chosen;
  private final int nodeCount;
  private long[] bestRank;
  private Plan best;

  /** One instance's tiles, by name and position, with its tiles and zones also as bits. */
  private record Placement(
      List<String> tiles,
      int[] positions,
      long tileBits,
      long zoneBits,
      int moves,
      long distance) {}

  /** Enumerates the problem's plans. */
  public Enumeration(Problem problem) {
    this.problem = problem;
    platform = problem.platform();
    instances = problem.instances();
    platform.tiles().forEach(tile -> hops.put(tile, hopsFrom(tile, platform.links())));
    region = chooseRegion();
    for (Instance instance : instances) {
      List<List<String>> found = new ArrayList<>();
      list(instance.application(), new ArrayList<>(), found);
      placements.add(found.stream().map(tiles -> describe(instance, tiles)).toList());
    }
    chosen = new Placement[instances.size()];
    nodeCount = instances.stream().mapToInt(each -> each.application().nodes().size()).sum();
    visit(0);
  }

  /** Returns the first plan under all criteria. */
  public Plan best() {
    return best;
  }

  /** Returns the score of the best plan. */
  public Score score() {
    List<String> dropped =
        instances.stream().map(Instance::name).filter(i -> best.tilesOf(i).isEmpty()).toList();
    int moves = instances.size();
    OptionalLong crowding =
        platform.isShared() ? OptionalLong.of(bestRank[moves + 2]) : OptionalLong.empty();
    return new Score(dropped, (int) bestRank[moves], bestRank[moves + 1], crowding);
  }

  /** Returns the tiles of the area in use. */
  public Set<String> region() {
    return region;
  }

  private boolean isLive(Link link) {
    Faults faults = problem.faults();
    return !faults.links().contains(link)
        && !faults.tiles().contains(link.a())
        && !faults.tiles().contains(link.b());
  }

  private Map<String, Integer> hopsFrom(String start, Collection<Link> links) {
    Map<String, Integer> reached = new HashMap<>(Map.of(start, 0));
    Deque<String> queue = new ArrayDeque<>(List.of(start));
    while (!queue.isEmpty()) {
      String tile = queue.remove();
      for (Link link : links) {
        String other = link.a().equals(tile) ? link.b() : link.b().equals(tile) ? link.a() : null;
        if (other != null && isLive(link) && !reached.containsKey(other)) {
          reached.put(other, reached.get(tile) + 1);
          queue.add(other);
        }
      }
    }
    return reached;
  }

  private Set<String> chooseRegion() {
    Comparator<Set<String>> size = Comparator.comparingInt(Set::size);
    Comparator<Set<String>> allocators = Comparator.comparingLong(this::previousAllocatorsIn);
    Comparator<Set<String>> order =
        platform.onSplit() == Platform.OnSplit.LARGEST
            ? size.thenComparing(allocators)
            : allocators.thenComparing(size);
    Set<String> winner = Set.of();
    for (String tile : platform.tiles()) {
      Set<String> area = hops.get(tile).keySet();
      boolean worksAlone =
          platform.isShared()
              && !problem.faults().tiles().contains(tile)
              && !problem.cordoned().contains(tile);
      if ((area.size() >= 2 || worksAlone)
          && (winner.isEmpty() || order.compare(area, winner) > 0)) {
        winner = area;
      }
    }
    return winner;
  }

  private long previousAllocatorsIn(Set<String> area) {
    return instances.stream()
        .filter(instance -> instance.application().isAllocator())
        .map(this::previous)
        .filter(tiles -> !tiles.isEmpty() && area.contains(tiles.get(0)))
        .count();
  }

  private List<String> previous(Instance instance) {
    List<String> tiles = problem.previous().tilesOf(instance.name());
    return tiles.size() == instance.application().nodes().size() ? tiles : List.of();
  }

  /** Lists the placements that keep rules 1 to 4 and begin with these tiles. */
  private void list(Application application, List<String> tiles, List<List<String>> found) {
    if (tiles.size() == application.nodes().size()) {
      found.add(List.copyOf(tiles));
      return;
    }
    boolean mayRepeat =
        platform.isShared() && !application.isExclusive() && !application.isOriented();
    for (String tile : platform.tiles()) {
      if (mayRepeat || !tiles.contains(tile)) {
        tiles.add(tile);
        if (lastMaySit(application, tiles)
            && lastIsNear(application, tiles)
            && lastLiesAsWritten(application, tiles)) {
          list(application, tiles, found);
        }
        tiles.remove(tiles.size() - 1);
      }
    }
  }

  private boolean lastMaySit(Application application, List<String> tiles) {
    String tile = tiles.get(tiles.size() - 1);
    String node = application.nodes().get(tiles.size() - 1);
    return region.contains(tile)
        && !problem.cordoned().contains(tile)
        && application.only().map(only -> only.contains(tile)).orElse(true)
        && application.nodeTypes().entrySet().stream()
            .filter(type -> type.getValue().contains(node))
            .allMatch(type -> platform.tileTypes().get(type.getKey()).contains(tile));
  }

  private boolean lastIsNear(Application application, List<String> tiles) {
    int last = tiles.size() - 1;
    for (int node = 0; node < last; node++) {
      Link link = new Link(application.nodes().get(node), application.nodes().get(last));
      List<Map<String, Integer>> reaches = new ArrayList<>();
      if (application.links().contains(link)) {
        reaches.add(hops.get(tiles.get(node)));
      }
      for (var type : application.linkTypes().entrySet()) {
        if (type.getValue().contains(link)) {
          reaches.add(hopsFrom(tiles.get(node), platform.linkTypes().get(type.getKey())));
        }
      }
      for (Map<String, Integer> reach : reaches) {
        Integer apart = reach.get(tiles.get(last));
        if (apart == null || apart > application.maxHops()) {
          return false;
        }
      }
    }
    return true;
  }

  private boolean lastLiesAsWritten(Application application, List<String> tiles) {
    if (!application.isOriented()) {
      return true;
    }
    Grid mesh = platform.grid().orElseThrow();
    int width = application.grid().orElseThrow().columns();
    int last = tiles.size() - 1;
    int corner = platform.position(tiles.get(0));
    int row = corner / mesh.columns() + last / width;
    int column = corner % mesh.columns() + last % width;
    if (platform.isTorus()) {
      row %= mesh.rows();
      column %= mesh.columns();
    }
    int position = platform.position(tiles.get(last));
    return position / mesh.columns() == row && position % mesh.columns() == column;
  }

  private Placement describe(Instance instance, List<String> tiles) {
    int[] positions = tiles.stream().mapToInt(platform::position).toArray();
    long tileBits = Arrays.stream(positions).distinct().mapToLong(position -> 1L << position).sum();
    long zoneBits = 0;
    for (Set<String> zone : platform.zones().values()) {
      zoneBits = 2 * zoneBits + (Collections.disjoint(zone, tiles) ? 0 : 1);
    }
    List<String> before = previous(instance);
    int moves = 0;
    for (int node = 0; node < before.size(); node++) {
      moves += before.get(node).equals(tiles.get(node)) ? 0 : 1;
    }
    long distance =
        instance.application().isAllocator()
            ? hops.get(tiles.get(0)).values().stream().mapToLong(apart -> apart).sum()
            : 0;
    return new Placement(tiles, positions, tileBits, zoneBits, moves, distance);
  }

  private void visit(int index) {
    long[] rank = rank(index);
    // The instances that are still to come can only add to each number of the rank.
    if (best != null && Arrays.compare(rank, bestRank) > 0) {
      return;
    }
    if (index == instances.size()) {
      keep(rank);
      return;
    }
    Application application = instances.get(index).application();
    long takenTiles = 0;
    long takenZones = 0;
    for (int earlier = 0; earlier < index; earlier++) {
      if (chosen[earlier] != null) {
        if (!mayShare(instances.get(earlier).application(), application)) {
          takenTiles |= chosen[earlier].tileBits();
        }
        if (application.isSpread() && instances.get(earlier).application() == application) {
          takenZones |= chosen[earlier].zoneBits();
        }
      }
    }
    chosen[index] = null;
    for (Placement placement : placements.get(index)) {
      if ((placement.tileBits() & takenTiles) == 0
          && (placement.zoneBits() & takenZones) == 0
          && hasRoom(index, placement)) {
        chosen[index] = placement;
        visit(index + 1);
      }
    }
    // With the higher priorities where they are, any plan that runs this one beats all that do not.
    if (chosen[index] == null) {
      visit(index + 1);
    }
  }

  private boolean mayShare(Application first, Application second) {
    return platform.isShared()
        && !first.isExclusive()
        && !second.isExclusive()
        && first != second
        && !(first.isAllocator() && second.isAllocator());
  }

  /** Returns whether rule 6 holds when an instance is added to those before it. */
  private boolean hasRoom(int index, Placement placement) {
    for (String tile : platform.isShared() ? placement.tiles() : List.<String>of()) {
      List<Map<String, Long>> needs = new ArrayList<>();
      for (int other = 0; other <= index; other++) {
        Placement where = other == index ? placement : chosen[other];
        Application application = instances.get(other).application();
        for (int node = 0; where != null && node < where.tiles().size(); node++) {
          if (where.tiles().get(node).equals(tile)) {
            Resources own = application.nodeNeeds().get(application.nodes().get(node));
            needs.add(overlaid(application.needs(), own));
          }
        }
      }
      if (!holds(tile, needs)) {
        return false;
      }
    }
    return true;
  }

  private boolean holds(String tile, List<Map<String, Long>> needs) {
    Map<String, Long> left = overlaid(platform.capacity(), platform.tileCapacities().get(tile));
    left.computeIfPresent("nodes", (resource, limit) -> limit / Resources.ONE - needs.size());
    needs.forEach(
        need -> need.forEach((resource, amount) -> left.merge(resource, -amount, Long::sum)));
    return left.values().stream().allMatch(amount -> amount >= 0);
  }

  private static Map<String, Long> overlaid(Resources common, Resources own) {
    Map<String, Long> amounts = new HashMap<>();
    for (Resources layer : own == null ? List.of(common) : List.of(common, own)) {
      layer.names().forEach(resource -> amounts.put(resource, layer.thousandths(resource)));
    }
    return amounts;
  }

  private void keep(long[] rank) {
    Map<String, List<String>> placement = new LinkedHashMap<>();
    for (int index = 0; index < chosen.length; index++) {
      if (chosen[index] != null) {
        placement.put(instances.get(index).name(), chosen[index].tiles());
      }
    }
    best = new Plan(placement);
    bestRank = rank;
  }

  /**
   * Returns the criteria of the first instances as one list; the smaller list is the better plan.
   */
  private long[] rank(int count) {
    long[] rank = new long[chosen.length + 3 + nodeCount];
    int[] nodesOn = new int[platform.tiles().size()];
    int moves = chosen.length;
    int distance = moves + 1;
    int crowding = distance + 1;
    int next = crowding + 1;
    for (int index = 0; index < count; index++) {
      if (chosen[index] == null) {
        rank[index] = 1;
      } else {
        rank[moves] += chosen[index].moves();
        rank[distance] += chosen[index].distance();
        for (int position : chosen[index].positions()) {
          rank[crowding] += nodesOn[position]++;
          rank[next++] = position;
        }
      }
    }
    return rank;
  }
}

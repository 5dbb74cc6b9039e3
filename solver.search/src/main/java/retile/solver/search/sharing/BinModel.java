package retile.solver.search.sharing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import retile.api.sharing.SharedProblem;
import retile.api.solver.Reach;
import retile.api.solver.Shape;
import retile.solver.search.core.SearchModel;
import retile.solver.search.core.SearchStepCounter;

/** A shared problem as items and bins. It does not change during a solve. */
final class BinModel {
  /** The most items of a search, times its tiles. It keeps the tables within a few megabytes. */
  private static final long MAX_CELLS = 16 << 20;

  /** What an edge asks of two nodes on the platform as it is now. */
  private enum EdgeEffect {
    NOTHING,
    SAME_TILE,
    SOME_TILES
  }

  final SearchModel search;
  final SearchStepCounter stepCounter;
  final int tileCount;
  final int resourceCount;

  /** The amount of each resource, tile by tile. */
  final long[] capacity;

  final BinItem[] items;

  /** The first item of each instance, and last the number of items. */
  final int[] firstItem;

  /**
   * For each instance, the first of the instances next to it that differ only in previous tiles.
   */
  final int[] firstEqual;

  /** The zones of each tile, and the tiles of each zone. Both are empty if nothing is spread. */
  final int[][] zonesOf;

  final long[][] zoneTiles;

  /** The tiles that any item could take. */
  final long[] hosts;

  final int mostNodesOfItem;
  final int apartGroupCount;
  final int spreadGroupCount;

  private final SharedProblem problem;
  private int @Nullable [][] needRanks;
  private final IdentityHashMap<Reach, EdgeEffect> effects = new IdentityHashMap<>(2);

  BinModel(SharedProblem problem, SearchModel search) {
    this.problem = problem;
    this.search = search;
    stepCounter = search.stepCounter();
    tileCount = problem.tileCount();
    resourceCount = problem.resourceCount();
    capacity = new long[tileCount * resourceCount];
    for (int tile = 0; tile < tileCount; tile++) {
      System.arraycopy(problem.capacity(tile), 0, capacity, tile * resourceCount, resourceCount);
    }
    firstItem = new int[search.instanceCount() + 1];
    firstEqual = new int[search.instanceCount()];
    List<BinItem> made = new ArrayList<>();
    int apartGroups = 0;
    int spreadGroups = 0;
    for (int instance = 0; instance < firstEqual.length; instance++) {
      addItems(instance, made);
      firstItem[instance + 1] = made.size();
      firstEqual[instance] =
          equalsTheOneBefore(instance, made) ? firstEqual[instance - 1] : instance;
      apartGroups = Math.max(apartGroups, problem.apartGroup(instance) + 1);
      spreadGroups = Math.max(spreadGroups, search.instance(instance).spreadGroup() + 1);
    }
    items = made.toArray(new BinItem[0]);
    hosts = TileSets.empty(tileCount);
    int mostNodes = 1;
    for (BinItem item : items) {
      TileSets.add(hosts, item.allowed);
      mostNodes = Math.max(mostNodes, item.nodes.length);
    }
    mostNodesOfItem = mostNodes;
    apartGroupCount = apartGroups;
    spreadGroupCount = spreadGroups;
    zonesOf = new int[tileCount][];
    zoneTiles = new long[spreadGroups == 0 ? 0 : problem.zoneCount()][];
    indexZones();
    requireSumsToFit();
  }

  /** Returns what an item adds to the distance on a tile. */
  long distance(BinItem item, int tile) {
    return item.hasDistance ? search.distance(tile) : 0;
  }

  int itemCount(int instance) {
    return firstItem[instance + 1] - firstItem[instance];
  }

  /**
   * Returns the plan that puts each item on its tile. An instance whose items have none is dropped.
   */
  int[][] plan(int[] tiles) {
    int[][] plan = new int[firstEqual.length][];
    Arrays.fill(plan, SearchModel.NONE);
    for (BinItem item : items) {
      if (tiles[item.index] >= 0) {
        if (item.nodes[0] == 0) {
          plan[item.instance] = new int[search.shape(item.instance).nodeCount()];
        }
        for (int node : item.nodes) {
          plan[item.instance][node] = tiles[item.index];
        }
      }
    }
    stepCounter.add(8L * items.length);
    return plan;
  }

  /** Returns, for each resource and item, a number that is lower for a larger need. */
  int[][] needRanks() {
    if (needRanks == null) {
      needRanks = new int[resourceCount][items.length];
      long[] sorted = new long[items.length];
      for (int resource = 0; resource < resourceCount; resource++) {
        for (BinItem item : items) {
          sorted[item.index] = -item.need[resource];
        }
        Arrays.sort(sorted);
        for (BinItem item : items) {
          needRanks[resource][item.index] = Arrays.binarySearch(sorted, -item.need[resource]);
        }
        stepCounter.add(32L * items.length);
      }
    }
    return needRanks;
  }

  private void addItems(int instance, List<BinItem> made) {
    Shape shape = search.shape(instance);
    stepCounter.stopIf((long) (made.size() + shape.nodeCount()) * tileCount > MAX_CELLS);
    int[] leaders = leaders(shape);
    int[] sizes = new int[leaders.length];
    for (int leader : leaders) {
      sizes[leader]++;
    }
    BinItem[] ofNodes = new BinItem[leaders.length];
    for (int node = 0; node < leaders.length; node++) {
      if (leaders[node] == node) {
        int[] nodes = new int[sizes[node]];
        for (int member = node, count = 0; count < nodes.length; member++) {
          if (leaders[member] == node) {
            nodes[count++] = member;
          }
        }
        BinItem item = new BinItem(made.size(), problem, instance, nodes);
        for (int tile = 0; tile < tileCount; tile++) {
          TileSets.put(
              item.allowed,
              tile,
              TileSets.has(item.allowed, tile) && item.fitsIn(capacity, tile * resourceCount));
        }
        stepCounter.add(100 + 4L * tileCount + nodes[nodes.length - 1] - node);
        made.add(item);
        ofNodes[node] = item;
      }
      ofNodes[node] = ofNodes[leaders[node]];
    }
    if (shape.isOriented()) {
      linkOriented(shape, ofNodes);
    } else {
      linkEdges(shape, ofNodes);
    }
  }

  /** Returns, for each node, the first of the nodes that must be on its tile. */
  private int[] leaders(Shape shape) {
    int[] leaders = new int[shape.nodeCount()];
    for (int node = 0; node < leaders.length; node++) {
      leaders[node] = node;
    }
    for (Shape.Edge edge : shape.edges()) {
      if (!shape.isOriented() && effectOf(edge.reach()) == EdgeEffect.SAME_TILE) {
        int first = leader(leaders, edge.a());
        int second = leader(leaders, edge.b());
        leaders[Math.max(first, second)] = Math.min(first, second);
      }
    }
    for (int node = 0; node < leaders.length; node++) {
      leaders[node] = leaders[leaders[node]];
    }
    return leaders;
  }

  private static int leader(int[] leaders, int node) {
    int leader = node;
    while (leaders[leader] != leader) {
      leaders[leader] = leaders[leaders[leader]];
      leader = leaders[leader];
    }
    return leader;
  }

  private void linkEdges(Shape shape, BinItem[] ofNodes) {
    for (Shape.Edge edge : shape.edges()) {
      BinItem first = ofNodes[edge.a()];
      BinItem second = ofNodes[edge.b()];
      if (first != second && effectOf(edge.reach()) == EdgeEffect.SOME_TILES) {
        IntFunction<int[]> partners = search.reach(edge.reach())::from;
        first.links.add(new BinItem.ItemLink(second, partners, true));
        second.links.add(new BinItem.ItemLink(first, partners, true));
      }
      stepCounter.add(16);
    }
  }

  /**
   * The tile of any node of an oriented grid decides that of the first, and the other way round.
   */
  private void linkOriented(Shape shape, BinItem[] ofNodes) {
    search.countMemory(12L * ofNodes.length * tileCount);
    int[][][] fromFirst = new int[ofNodes.length][tileCount][0];
    int[][][] toFirst = new int[ofNodes.length][tileCount][0];
    for (int first = 0; first < tileCount; first++) {
      int[] tiles = shape.orientedAt(first);
      for (int node = 0; node < tiles.length; node++) {
        fromFirst[node][first] = new int[] {tiles[node]};
        toFirst[node][tiles[node]] = new int[] {first};
      }
      stepCounter.add(32L * ofNodes.length);
    }
    for (int node = 0; node < ofNodes.length; node++) {
      int[][] forward = fromFirst[node];
      int[][] backward = toFirst[node];
      for (int tile = 0; tile < tileCount; tile++) {
        TileSets.put(
            ofNodes[node].allowed,
            tile,
            TileSets.has(ofNodes[node].allowed, tile) && backward[tile].length > 0);
      }
      if (node > 0) {
        ofNodes[node].links.add(new BinItem.ItemLink(ofNodes[0], tile -> forward[tile], false));
        ofNodes[0].links.add(new BinItem.ItemLink(ofNodes[node], tile -> backward[tile], false));
      }
    }
  }

  private EdgeEffect effectOf(Reach reach) {
    EdgeEffect effect = effects.get(reach);
    if (effect == null) {
      BitSet region = problem.region();
      int others = region.cardinality() - 1;
      boolean all = true;
      boolean none = true;
      for (int tile = region.nextSetBit(0);
          tile >= 0 && (all || none);
          tile = region.nextSetBit(tile + 1)) {
        int reached = search.reach(reach).from(tile).length;
        all &= reached == others;
        none &= reached == 0;
      }
      effect = all ? EdgeEffect.NOTHING : none ? EdgeEffect.SAME_TILE : EdgeEffect.SOME_TILES;
      effects.put(reach, effect);
    }
    return effect;
  }

  private boolean equalsTheOneBefore(int instance, List<BinItem> made) {
    boolean equal =
        instance > 0 && search.shape(instance).index() == search.shape(instance - 1).index();
    for (int item = firstItem[instance]; equal && item < made.size(); item++) {
      equal = made.get(item).resembles(made.get(item - itemCount(instance)));
    }
    return equal;
  }

  private void indexZones() {
    search.countMemory(
        (long) zoneTiles.length * (tileCount / Integer.SIZE + 2L * spreadGroupCount));
    for (int zone = 0; zone < zoneTiles.length; zone++) {
      zoneTiles[zone] = TileSets.empty(tileCount);
    }
    for (int tile = 0; tile < tileCount; tile++) {
      zonesOf[tile] = zoneTiles.length == 0 ? SearchModel.NONE : problem.zonesOf(tile);
      for (int zone : zonesOf[tile]) {
        TileSets.put(zoneTiles[zone], tile, true);
      }
    }
  }

  /** Thousands of the largest amounts could overflow the sums in the bounds. */
  private void requireSumsToFit() {
    double total = 0;
    for (long amount : capacity) {
      total += (double) amount;
    }
    for (int instance = 0; instance < firstEqual.length; instance++) {
      for (int node = 0; node < search.shape(instance).nodeCount(); node++) {
        for (long amount : problem.need(instance, node)) {
          total += (double) amount;
        }
      }
    }
    stepCounter.stopIf(total > Long.MAX_VALUE / 2.0);
  }
}

package retile.allocation.reduce;

import static retile.allocation.reduce.SolveAbortedException.requireSmall;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import retile.api.sharing.SharedProblem;
import retile.api.solver.IndexedInstance;
import retile.api.solver.Shape;

/**
 * Turns sets of instances on shared tiles into packing problems, for one solve. Not thread-safe.
 */
final class PackingReducer {
  /** No amount is over 10^15, so the needs of this many items can be summed in a long. */
  private static final int MAX_ITEMS = 4_000;

  /** The crowding of this many nodes fits an int. */
  private static final int MAX_NODES = 40_000;

  /** These keep a model within a heap of about 256 MB. */
  private static final long MAX_VALUES = 500_000;

  private static final long MAX_AMOUNTS = 4_000_000;
  private static final int MAX_LINKS = 50_000;

  private final Map<Integer, PackingShape> shapes = new HashMap<>();
  private final Map<Integer, List<SharedItem>> itemsByInstance = new HashMap<>();
  private final SharedProblem problem;
  private final StepCounter stepCounter;
  private final SharedReaches reaches;
  private final long[][] capacities;
  private final int[][] ownTile;
  private final int[][] zonesOf;
  private final int[][] zoneTiles;
  private long cachedValues;

  PackingReducer(SharedProblem problem, StepCounter stepCounter) {
    this.problem = problem;
    this.stepCounter = stepCounter;
    reaches = new SharedReaches(problem, stepCounter);
    capacities = new long[problem.tileCount()][];
    ownTile = new int[capacities.length][];
    zonesOf = new int[capacities.length][];
    int[] sizes = new int[problem.zoneCount()];
    for (int tile = 0; tile < capacities.length; tile++) {
      capacities[tile] = problem.capacity(tile);
      ownTile[tile] = new int[] {tile};
      zonesOf[tile] = problem.zonesOf(tile);
      for (int zone : zonesOf[tile]) {
        sizes[zone]++;
      }
      stepCounter.add(32L + capacities[tile].length + zonesOf[tile].length);
    }
    zoneTiles = new int[sizes.length][];
    for (int zone = 0; zone < sizes.length; zone++) {
      zoneTiles[zone] = new int[sizes[zone]];
    }
    for (int tile = capacities.length - 1; tile >= 0; tile--) {
      for (int zone : zonesOf[tile]) {
        zoneTiles[zone][--sizes[zone]] = tile;
      }
    }
  }

  /** Returns the problem of running exactly these instances, whose items must all have a tile. */
  SharedPacking packing(BitSet running) {
    List<SharedItem> items = new ArrayList<>();
    List<BinaryConstraint> links = new ArrayList<>();
    Map<Integer, List<int[]>> apart = new LinkedHashMap<>();
    Map<Integer, List<int[]>> spread = new LinkedHashMap<>();
    int nodes = 0;
    for (int index = running.nextSetBit(0); index >= 0; index = running.nextSetBit(index + 1)) {
      IndexedInstance instance = problem.instances().get(index);
      int first = items.size();
      items.addAll(items(index));
      for (BinaryConstraint link : links(index)) {
        links.add(new BinaryConstraint(first + link.from(), first + link.to(), link.supports()));
      }
      int[] own = new int[items.size() - first];
      for (int part = 0; part < own.length; part++) {
        own[part] = first + part;
      }
      apart.computeIfAbsent(problem.apartGroup(index), group -> new ArrayList<>()).add(own);
      spread.computeIfAbsent(instance.spreadGroup(), group -> new ArrayList<>()).add(own);
      nodes += instance.shape().nodeCount();
      requireSmall(items.size() <= MAX_ITEMS && nodes <= MAX_NODES && links.size() <= MAX_LINKS);
      requireRoomFor(nodes);
      stepCounter.add(64L + 8L * links(index).size());
    }
    apart.remove(SharedProblem.NOT_APART);
    spread.remove(IndexedInstance.NOT_SPREAD);
    List<SeparationRule> separations = new ArrayList<>();
    addRules(apart.values(), ownTile, ownTile, separations);
    addRules(spread.values(), zonesOf, zoneTiles, separations);
    return new SharedPacking(
        items, links, separations, capacities, distances(items), problem.instances().size());
  }

  /** Returns the items of one instance. */
  List<SharedItem> items(int instance) {
    return itemsByInstance.computeIfAbsent(instance, this::makeItems);
  }

  /** Returns the constraints between the items of one instance, which are numbered from 0. */
  List<BinaryConstraint> links(int instance) {
    return shape(instance).links();
  }

  private PackingShape shape(int instance) {
    Shape shape = problem.instances().get(instance).shape();
    requireSmall((long) shape.nodeCount() * capacities.length <= MAX_VALUES);
    return shapes.computeIfAbsent(
        shape.index(), index -> new PackingShape(shape, capacities.length, reaches, stepCounter));
  }

  private List<SharedItem> makeItems(int index) {
    IndexedInstance instance = problem.instances().get(index);
    PackingShape shape = shape(index);
    cachedValues += (long) shape.parts().size() * capacities.length;
    requireSmall(cachedValues <= 16 * MAX_VALUES);
    int[] previous = instance.previous();
    List<SharedItem> items = new ArrayList<>();
    for (int[] nodes : shape.parts()) {
      int[] before = new int[previous.length == 0 ? 0 : nodes.length];
      for (int at = 0; at < before.length; at++) {
        before[at] = previous[nodes[at]];
      }
      Arrays.sort(before);
      SharedItem item =
          new SharedItem(
              index,
              nodes,
              need(index, nodes),
              new int[0],
              before,
              instance.isAllocator() && nodes[0] == 0);
      int[] tiles = tilesWithRoom(item, shape.allowed(items.size()));
      items.add(new SharedItem(index, nodes, item.need(), tiles, before, item.paysDistance()));
    }
    return items;
  }

  /** A sum that would overflow stops at an amount that no tile has. */
  private long[] need(int instance, int[] nodes) {
    long[] sum = new long[problem.resourceCount()];
    for (int node : nodes) {
      long[] need = problem.need(instance, node);
      for (int resource = 0; resource < sum.length; resource++) {
        sum[resource] = Math.min(Long.MAX_VALUE / 2, sum[resource] + need[resource]);
      }
      stepCounter.add(16L + sum.length);
    }
    return sum;
  }

  private int[] tilesWithRoom(SharedItem item, BitSet allowed) {
    int[] tiles = new int[allowed.cardinality()];
    int count = 0;
    for (int tile = allowed.nextSetBit(0); tile >= 0; tile = allowed.nextSetBit(tile + 1)) {
      if (item.fitsIn(capacities[tile])) {
        tiles[count++] = tile;
      }
    }
    stepCounter.add(tiles.length * (4L + item.need().length));
    return Arrays.copyOf(tiles, count);
  }

  private static void addRules(
      Collection<List<int[]>> groups, int[][] setsOf, int[][] tilesOf, List<SeparationRule> rules) {
    for (List<int[]> instances : groups) {
      if (instances.size() > 1) {
        rules.add(new SeparationRule(instances, setsOf, tilesOf));
      }
    }
  }

  private long[] distances(List<SharedItem> items) {
    BitSet tiles = new BitSet();
    for (SharedItem item : items) {
      for (int at = 0; item.paysDistance() && at < item.tiles().length; at++) {
        tiles.set(item.tiles()[at]);
      }
    }
    long[] distances = new long[capacities.length];
    long least = Long.MAX_VALUE;
    for (int tile = tiles.nextSetBit(0); tile >= 0; tile = tiles.nextSetBit(tile + 1)) {
      distances[tile] = problem.distance(tile);
      least = Math.min(least, distances[tile]);
      stepCounter.add(capacities.length);
    }
    for (int tile = tiles.nextSetBit(0); tile >= 0; tile = tiles.nextSetBit(tile + 1)) {
      distances[tile] -= least;
    }
    return distances;
  }

  private void requireRoomFor(int nodes) {
    long values = (long) nodes * capacities.length;
    requireSmall(values <= MAX_VALUES && values * problem.resourceCount() <= MAX_AMOUNTS);
  }
}

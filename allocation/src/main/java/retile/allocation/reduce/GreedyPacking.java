package retile.allocation.reduce;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import retile.api.sharing.SharedProblem;
import retile.api.solver.IndexedInstance;

/** Adds instances to a plan on shared tiles one by one, and never takes one back. */
final class GreedyPacking {
  private final Map<Integer, BitSet> tilesByApartGroup = new HashMap<>();
  private final Map<Integer, BitSet> zonesBySpreadGroup = new HashMap<>();
  private final SharedProblem problem;
  private final PackingReducer reducer;
  private final StepCounter stepCounter;
  private final long[][] free;
  private final int[] counts;

  GreedyPacking(SharedProblem problem, PackingReducer reducer, StepCounter stepCounter) {
    this.problem = problem;
    this.reducer = reducer;
    this.stepCounter = stepCounter;
    free = new long[problem.tileCount()][];
    counts = new int[free.length];
    for (int tile = 0; tile < free.length; tile++) {
      free[tile] = problem.capacity(tile);
    }
    stepCounter.add(free.length * (16L + problem.resourceCount()));
  }

  /** Takes the room of an instance that fits on these tiles; none if it is dropped. */
  void add(int instance, int[] tiles) {
    if (tiles.length == 0) {
      return;
    }
    for (SharedItem item : reducer.items(instance)) {
      int tile = tiles[item.nodes()[0]];
      item.takeFrom(free[tile]);
      counts[tile] += item.nodes().length;
      takenTiles(instance).set(tile);
      for (int zone : problem.zonesOf(tile)) {
        takenZones(instance).set(zone);
      }
      stepCounter.add(64);
    }
  }

  /** Returns whether there is room for an instance on tiles that suit its shape. */
  boolean fits(int instance, int[] tiles) {
    Map<Integer, long[]> left = new HashMap<>();
    for (SharedItem item : reducer.items(instance)) {
      int tile = tiles[item.nodes()[0]];
      if (!hasRoom(item, tile, left)) {
        return false;
      }
      take(item, tile, left);
    }
    return true;
  }

  /**
   * Returns the tiles of an instance's nodes, or none if a first try finds no room for one of them.
   */
  int[] place(int instance) {
    List<SharedItem> items = reducer.items(instance);
    Map<Integer, long[]> left = new HashMap<>();
    int[] tiles = new int[problem.instances().get(instance).shape().nodeCount()];
    for (int index = 0; index < items.size(); index++) {
      SharedItem item = items.get(index);
      int best = -1;
      for (int tile : item.tiles()) {
        if ((best < 0 || isBetter(item, tile, best))
            && hasRoom(item, tile, left)
            && isNearEarlier(instance, index, tile, tiles)) {
          best = tile;
        }
      }
      stepCounter.add(4L * item.tiles().length);
      if (best < 0) {
        return new int[0];
      }
      take(item, best, left);
      for (int node : item.nodes()) {
        tiles[node] = best;
      }
    }
    return tiles;
  }

  private boolean isBetter(SharedItem item, int tile, int other) {
    int moves = item.moves(tile) - item.moves(other);
    return moves != 0 ? moves < 0 : counts[tile] < counts[other];
  }

  private boolean isNearEarlier(int instance, int index, int tile, int[] tiles) {
    stepCounter.add(reducer.links(instance).size());
    for (BinaryConstraint link : reducer.links(instance)) {
      int[] supports = link.from() == index && link.to() < index ? link.supports()[tile] : null;
      if (supports != null
          && Arrays.binarySearch(supports, tiles[reducer.items(instance).get(link.to()).nodes()[0]])
              < 0) {
        return false;
      }
    }
    return true;
  }

  /** The map has what is left on the tiles that the instance's earlier items took. */
  private boolean hasRoom(SharedItem item, int tile, Map<Integer, long[]> left) {
    stepCounter.add(64);
    for (int zone : problem.zonesOf(tile)) {
      if (takenZones(item.instance()).get(zone)) {
        return false;
      }
    }
    return !takenTiles(item.instance()).get(tile)
        && item.fitsIn(left.getOrDefault(tile, free[tile]));
  }

  private void take(SharedItem item, int tile, Map<Integer, long[]> left) {
    item.takeFrom(left.computeIfAbsent(tile, key -> free[tile].clone()));
  }

  private BitSet takenTiles(int instance) {
    int group = problem.apartGroup(instance);
    return group == SharedProblem.NOT_APART
        ? new BitSet()
        : tilesByApartGroup.computeIfAbsent(group, key -> new BitSet());
  }

  private BitSet takenZones(int instance) {
    int group = problem.instances().get(instance).spreadGroup();
    return group == IndexedInstance.NOT_SPREAD
        ? new BitSet()
        : zonesBySpreadGroup.computeIfAbsent(group, key -> new BitSet());
  }
}

package retile.allocation.index;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import retile.api.sharing.SharedProblem;
import retile.api.solver.IndexedInstance;

/** The nodes that some instances put on shared tiles, and the room that they leave to others. */
final class SharedOccupancy {
  private final List<IndexEntry> instances;
  private final int[][] zones;
  private final long[][] free;

  /** For each tile, the instance of each node on it. */
  private final List<List<Integer>> holders = new ArrayList<>();

  /** For each pair of a spread group and a zone, the instance of each node in it. */
  private final Map<Long, List<Integer>> zoneHolders = new HashMap<>();

  SharedOccupancy(List<IndexEntry> instances, ResourceTable resources, int[][] zones) {
    this.instances = instances;
    this.zones = zones;
    free = new long[zones.length][];
    for (int tile = 0; tile < free.length; tile++) {
      free[tile] = resources.capacity(tile).clone();
      holders.add(new ArrayList<>());
    }
  }

  int nodesOn(int tile) {
    return holders.get(tile).size();
  }

  /** Returns whether a node could be added to a tile. */
  boolean fits(int instance, int node, int tile) {
    long[] need = instances.get(instance).need(node);
    for (int resource = 0; resource < need.length; resource++) {
      if (need[resource] > free[tile][resource]) {
        return false;
      }
    }
    return conflict(instance, tile) < 0;
  }

  /**
   * Returns an instance that keeps a node off a tile: one that must be kept apart from it, or else
   * the lowest priority that holds a resource of which too little is free. -1 if there is none.
   */
  int obstacle(int instance, int node, int tile) {
    int obstacle = conflict(instance, tile);
    long[] need = instances.get(instance).need(node);
    for (int resource = 0; obstacle < 0 && resource < need.length; resource++) {
      for (int holder :
          need[resource] > free[tile][resource] ? holders.get(tile) : List.<Integer>of()) {
        if (holder > Math.max(instance, obstacle) && instances.get(holder).needsAny(resource)) {
          obstacle = holder;
        }
      }
    }
    return obstacle;
  }

  void add(int instance, int node, int tile) {
    change(instance, node, tile, -1);
    holders.get(tile).add(instance);
    for (int zone : zonesOf(instance, tile)) {
      holdersOfZone(instance, zone).add(instance);
    }
  }

  void remove(int instance, int node, int tile) {
    change(instance, node, tile, 1);
    holders.get(tile).remove((Integer) instance);
    for (int zone : zonesOf(instance, tile)) {
      holdersOfZone(instance, zone).remove((Integer) instance);
    }
  }

  /** Returns another instance that may not share the tile, or one of its zones; -1 if none. */
  private int conflict(int instance, int tile) {
    int group = instances.get(instance).apartGroup();
    if (group != SharedProblem.NOT_APART) {
      for (int holder : holders.get(tile)) {
        if (holder != instance && instances.get(holder).apartGroup() == group) {
          return holder;
        }
      }
    }
    for (int zone : zonesOf(instance, tile)) {
      List<Integer> inZone = holdersOfZone(instance, zone);
      if (!inZone.isEmpty() && inZone.get(0) != instance) {
        return inZone.get(0);
      }
    }
    return -1;
  }

  private void change(int instance, int node, int tile, int sign) {
    long[] need = instances.get(instance).need(node);
    for (int resource = 0; resource < need.length; resource++) {
      free[tile][resource] += sign * need[resource];
    }
  }

  private int[] zonesOf(int instance, int tile) {
    return instances.get(instance).spreadGroup() == IndexedInstance.NOT_SPREAD
        ? RegionGraph.NONE
        : zones[tile];
  }

  private List<Integer> holdersOfZone(int instance, int zone) {
    long key = (long) instances.get(instance).spreadGroup() << Integer.SIZE | zone;
    return zoneHolders.computeIfAbsent(key, unused -> new ArrayList<>());
  }
}

package retile.allocation.index;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import retile.api.sharing.SharedProblem;
import retile.api.solver.IndexedInstance;

/** The nodes that some instances put on shared tiles, and the room that they leave to others. */
final class SharedOccupancy {
  /** The one instance of a group that is on a tile or in a zone, and how many of its nodes are. */
  private static final class GroupClaim {
    final int instance;
    int nodes;

    GroupClaim(int instance) {
      this.instance = instance;
    }
  }

  private final List<IndexEntry> instances;
  private final int[][] zones;
  private final IndexStepCounter stepCounter;
  private final long[][] free;
  private final int[] nodes;

  /** The {@link #rank} of each tile. */
  private final NavigableSet<Long> ranks = new TreeSet<>();

  /** For each tile, the instances on it, each with its number of nodes there. */
  private final List<NavigableMap<Integer, Integer>> holders = new ArrayList<>();

  /** By the {@link #key} of an apart group and a tile. */
  private final Map<Long, GroupClaim> tileClaims = new HashMap<>();

  /** By the {@link #key} of a spread group and a zone. */
  private final Map<Long, GroupClaim> zoneClaims = new HashMap<>();

  SharedOccupancy(
      List<IndexEntry> instances,
      ResourceTable resources,
      int[][] zones,
      IndexStepCounter stepCounter) {
    this.instances = instances;
    this.zones = zones;
    this.stepCounter = stepCounter;
    free = new long[zones.length][];
    nodes = new int[zones.length];
    for (int tile = 0; tile < free.length; tile++) {
      free[tile] = resources.capacity(tile).clone();
      holders.add(new TreeMap<>());
      ranks.add(rank(tile));
    }
  }

  int nodesOn(int tile) {
    return nodes[tile];
  }

  /** Returns a number that is lower for an emptier tile, and has the tile in its lower half. */
  long rank(int tile) {
    return (nodes[tile] + 1L) << Integer.SIZE | tile;
  }

  /** Returns the ranks of the tiles that come after some rank, in order. */
  Set<Long> ranksAfter(long rank) {
    return ranks.tailSet(rank, false);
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

  /** Counts the steps of a call of {@link #fits}, which itself never throws. */
  void countCheck(int instance, int tile) {
    stepCounter.add(8L + free[tile].length + 16L * zonesOf(instance, tile).length);
  }

  /**
   * Returns an instance that keeps a node off a tile: one that must be kept apart from it, or else
   * the lowest priority that holds a resource of which too little is free. -1 if there is none.
   */
  int obstacle(int instance, int node, int tile) {
    int obstacle = conflict(instance, tile);
    long[] need = instances.get(instance).need(node);
    for (int resource = 0; obstacle < 0 && resource < need.length; resource++) {
      if (need[resource] > free[tile][resource]) {
        for (int holder : holders.get(tile).tailMap(instance, false).descendingKeySet()) {
          if (instances.get(holder).needsAny(resource)) {
            return holder;
          }
        }
      }
    }
    return obstacle;
  }

  /** Adds a node that {@linkplain #fits fits}. */
  void add(int instance, int node, int tile) {
    change(instance, node, tile, 1);
  }

  void remove(int instance, int node, int tile) {
    change(instance, node, tile, -1);
  }

  /** Returns another instance that may not share the tile, or one of its zones; -1 if none. */
  private int conflict(int instance, int tile) {
    IndexEntry entry = instances.get(instance);
    GroupClaim claim =
        entry.apartGroup() == SharedProblem.NOT_APART
            ? null
            : tileClaims.get(key(entry.apartGroup(), tile));
    for (int zone : zonesOf(instance, tile)) {
      if (claim == null || claim.instance == instance) {
        claim = zoneClaims.get(key(entry.spreadGroup(), zone));
      }
    }
    return claim == null || claim.instance == instance ? -1 : claim.instance;
  }

  private void change(int instance, int node, int tile, int added) {
    IndexEntry entry = instances.get(instance);
    long[] need = entry.need(node);
    for (int resource = 0; resource < need.length; resource++) {
      free[tile][resource] -= added * need[resource];
    }
    ranks.remove(rank(tile));
    nodes[tile] += added;
    ranks.add(rank(tile));
    int held = holders.get(tile).getOrDefault(instance, 0) + added;
    if (held == 0) {
      holders.get(tile).remove(instance);
    } else {
      holders.get(tile).put(instance, held);
    }
    if (entry.apartGroup() != SharedProblem.NOT_APART) {
      claim(tileClaims, key(entry.apartGroup(), tile), instance, added);
    }
    for (int zone : zonesOf(instance, tile)) {
      claim(zoneClaims, key(entry.spreadGroup(), zone), instance, added);
    }
  }

  private static void claim(Map<Long, GroupClaim> claims, Long key, int instance, int added) {
    GroupClaim claim = claims.get(key);
    if (claim == null) {
      claim = new GroupClaim(instance);
      claims.put(key, claim);
    }
    claim.nodes += added;
    if (claim.nodes == 0) {
      claims.remove(key);
    }
  }

  private int[] zonesOf(int instance, int tile) {
    return instances.get(instance).spreadGroup() == IndexedInstance.NOT_SPREAD
        ? RegionGraph.NONE
        : zones[tile];
  }

  /** There are no more groups than instances, plus the one of the allocators. */
  private long key(int group, int place) {
    return place * (instances.size() + 1L) + group;
  }
}

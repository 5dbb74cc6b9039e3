package retile.solver.search.sharing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import retile.api.sharing.SharedProblem;
import retile.api.solver.IndexedInstance;

/** Nodes of one instance that must share a tile, most often just one. Tiles are the bins. */
final class BinItem {
  /**
   * A rule between two items of an instance.
   *
   * @param other the other item
   * @param partners for a tile of the other item, the tiles that this one may take
   * @param allowsSameTile whether this one may also take that tile itself
   */
  record ItemLink(BinItem other, IntFunction<int[]> partners, boolean allowsSameTile) {
    boolean joins(int otherTile, int tile) {
      return (allowsSameTile && tile == otherTile)
          || Arrays.binarySearch(partners.apply(otherTile), tile) >= 0;
    }
  }

  /** Items are numbered in the order of their first nodes, which is how plans are compared. */
  final int index;

  final int instance;
  final int[] nodes;
  final long[] need;

  /** The tiles that could take it on an empty platform. */
  final long[] allowed;

  final int apartGroup;
  final int spreadGroup;

  /** Whether it holds the first node of an allocator. */
  final boolean hasDistance;

  final List<ItemLink> links = new ArrayList<>();

  BinItem(int index, SharedProblem problem, int instance, int[] nodes) {
    this.index = index;
    this.instance = instance;
    this.nodes = nodes;
    IndexedInstance owner = problem.instances().get(instance);
    need = new long[problem.resourceCount()];
    BitSet tiles = owner.shape().allowed(nodes[0]);
    for (int node : nodes) {
      long[] own = problem.need(instance, node);
      for (int resource = 0; resource < need.length; resource++) {
        need[resource] += own[resource];
      }
      if (node != nodes[0]) {
        tiles.and(owner.shape().allowed(node));
      }
    }
    allowed = Arrays.copyOf(tiles.toLongArray(), TileSets.empty(problem.tileCount()).length);
    apartGroup = problem.apartGroup(instance);
    spreadGroup = owner.spreadGroup();
    hasDistance = owner.isAllocator() && nodes[0] == 0;
  }

  /** Returns whether the amounts from an offset on cover its needs. */
  boolean fitsIn(long[] amounts, int offset) {
    for (int resource = 0; resource < need.length; resource++) {
      if (need[resource] > amounts[offset + resource]) {
        return false;
      }
    }
    return true;
  }

  /** Returns whether only their links, if they have any, tell two items apart. */
  boolean resembles(BinItem other) {
    return nodes.length == other.nodes.length
        && apartGroup == other.apartGroup
        && spreadGroup == other.spreadGroup
        && hasDistance == other.hasDistance
        && Arrays.equals(need, other.need)
        && Arrays.equals(allowed, other.allowed);
  }

  /** Returns whether two items must not share a tile. */
  boolean mustAvoid(BinItem other) {
    return apartGroup != SharedProblem.NOT_APART
        && apartGroup == other.apartGroup
        && instance != other.instance;
  }
}

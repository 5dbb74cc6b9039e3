package retile.cluster.client;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** Counts the fewest tiles whose loss leaves no link between the others. */
final class VertexCover {
  /** Enough to settle any small graph. The problem is NP-hard, and a person is waiting. */
  private static final int MOST_STEPS = 5_000;

  private final List<BitSet> neighbours;
  private int steps;

  private VertexCover(List<BitSet> neighbours) {
    this.neighbours = neighbours;
  }

  /**
   * Returns the count, or {@code most} if that is less. It is exact for small graphs and for those
   * with no odd cycle, such as meshes. For others it may be too low, but is never too high.
   *
   * @param neighbours of each tile, by position
   */
  static int size(List<BitSet> neighbours, BitSet tiles, int most) {
    VertexCover search = new VertexCover(neighbours);
    int size = most <= 2 ? 0 : search.lowerBound(tiles);
    while (size < most && !search.mayCover(tiles, size)) {
      size++;
    }
    return Math.min(size, most);
  }

  /** Half of a largest matching between two copies of the tiles, which is the relaxed optimum. */
  private int lowerBound(BitSet tiles) {
    int[] partners = new int[neighbours.size()];
    Arrays.fill(partners, -1);
    int matched = 0;
    for (int tile : tiles.stream().toArray()) {
      matched += match(tile, (BitSet) tiles.clone(), partners) ? 1 : 0;
    }
    return (matched + 1) / 2;
  }

  private boolean match(int tile, BitSet unvisited, int[] partners) {
    BitSet candidates = neighboursAmong(tile, unvisited);
    unvisited.andNot(candidates);
    int free = candidates.stream().filter(other -> partners[other] < 0).findFirst().orElse(-1);
    for (int other : free < 0 ? candidates.stream().toArray() : new int[] {free}) {
      if (partners[other] < 0 || match(partners[other], unvisited, partners)) {
        partners[other] = tile;
        return true;
      }
    }
    return false;
  }

  /** Returns false only if it is proven that {@code size} tiles are too few. */
  private boolean mayCover(BitSet tiles, int size) {
    if (size < 0 || ++steps > MOST_STEPS) {
      return size >= 0;
    }
    int busiest = -1;
    BitSet around = new BitSet();
    for (int tile : tiles.stream().toArray()) {
      BitSet own = neighboursAmong(tile, tiles);
      if (own.cardinality() > around.cardinality()) {
        busiest = tile;
        around = own;
      }
    }
    if (busiest < 0) {
      return true;
    }
    // A cover has either this tile or all its neighbours.
    BitSet rest = (BitSet) tiles.clone();
    rest.clear(busiest);
    if (mayCover(rest, size - 1)) {
      return true;
    }
    rest.andNot(around);
    return mayCover(rest, size - around.cardinality());
  }

  private BitSet neighboursAmong(int tile, BitSet tiles) {
    BitSet among = (BitSet) neighbours.get(tile).clone();
    among.and(tiles);
    return among;
  }
}

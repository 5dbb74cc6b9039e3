package retile.allocation.check;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import retile.api.model.Faults;
import retile.api.model.Link;
import retile.api.model.Platform;

/** Tiles and the live links between them, walked breadth first. Not thread-safe. */
final class LiveGraph {
  private static final int UNSEEN = -1;

  private final int[][] neighbours;
  private final int[] queue;
  private final int[] hops;
  private int head;
  private int reached;

  /** Takes each tile's neighbours, ascending. */
  LiveGraph(int[][] neighbours) {
    this.neighbours = neighbours;
    queue = new int[neighbours.length];
    hops = new int[neighbours.length];
    Arrays.fill(hops, UNSEEN);
  }

  /** Returns the platform without its faults. */
  static LiveGraph of(Platform platform, Faults faults) {
    int[][] rows = new int[platform.tiles().size()][];
    for (int tile = 0; tile < rows.length; tile++) {
      rows[tile] = platform.neighbours(tile);
    }
    @Nullable BitSet[] lost = new BitSet[rows.length];
    for (String name : faults.tiles()) {
      int tile = platform.position(name);
      for (int at = 0; tile >= 0 && at < rows[tile].length; at++) {
        cut(rows, lost, tile, rows[tile][at]);
        cut(rows, lost, rows[tile][at], tile);
      }
    }
    for (Link link : faults.links()) {
      if (platform.has(link)) {
        cut(rows, lost, platform.position(link.a()), platform.position(link.b()));
        cut(rows, lost, platform.position(link.b()), platform.position(link.a()));
      }
    }
    for (int tile = 0; tile < rows.length; tile++) {
      BitSet places = lost[tile];
      if (places != null) {
        rows[tile] = without(rows[tile], places);
      }
    }
    return new LiveGraph(rows);
  }

  /** Returns whether a live link joins two tiles. */
  boolean linked(int from, int to) {
    return Arrays.binarySearch(neighbours[from], to) >= 0;
  }

  /**
   * Returns whether a path of at most {@code maxHops} links joins two different tiles. Consecutive
   * calls from the same tile continue one search.
   */
  boolean within(int from, int to, int maxHops) {
    if (maxHops > 0 && linked(from, to)) {
      return true;
    }
    walk(from, to, maxHops);
    return hops[to] > 0 && hops[to] <= maxHops;
  }

  /** Returns the tiles connected to a tile, itself included. */
  int[] connectedTo(int tile) {
    walk(tile, tile, Integer.MAX_VALUE);
    return Arrays.copyOf(queue, reached);
  }

  /** Returns the hops from a tile to each tile connected to it, summed. */
  long totalHops(int tile) {
    walk(tile, tile, Integer.MAX_VALUE);
    long total = 0;
    for (int i = 0; i < reached; i++) {
      total += hops[queue[i]];
    }
    return total;
  }

  /**
   * Starts or continues the breadth-first search from a tile, until it meets a goal other than that
   * tile.
   */
  private void walk(int start, int goal, int maxHops) {
    if (hops[start] != 0) {
      for (int i = 0; i < reached; i++) {
        hops[queue[i]] = UNSEEN;
      }
      hops[start] = 0;
      queue[0] = start;
      head = 0;
      reached = 1;
    }
    while (head < reached && hops[goal] <= 0 && hops[queue[head]] < maxHops) {
      expand(queue[head++]);
    }
  }

  private void expand(int tile) {
    for (int neighbour : neighbours[tile]) {
      if (hops[neighbour] == UNSEEN) {
        hops[neighbour] = hops[tile] + 1;
        queue[reached++] = neighbour;
      }
    }
  }

  /** Marks the link to {@code to} as lost in the neighbour list of {@code from}. */
  private static void cut(int[][] rows, @Nullable BitSet[] lost, int from, int to) {
    BitSet places = Objects.requireNonNullElseGet(lost[from], BitSet::new);
    places.set(Arrays.binarySearch(rows[from], to));
    lost[from] = places;
  }

  private static int[] without(int[] row, BitSet places) {
    int[] kept = new int[row.length - places.cardinality()];
    int at = -1;
    for (int i = 0; i < kept.length; i++) {
      at = places.nextClearBit(at + 1);
      kept[i] = row[at];
    }
    return kept;
  }
}

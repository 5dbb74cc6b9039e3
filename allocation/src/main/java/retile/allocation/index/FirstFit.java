package retile.allocation.index;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import retile.api.solver.Shape;

/** Finds an early placement of one shape on open tiles, by backtracking for a bounded time. */
final class FirstFit {
  private static final int BACKTRACKS_PER_SEARCH = 2_000;

  private final IndexShape shape;
  private final List<List<Shape.Edge>> edgesBack;
  private final int[] order;

  FirstFit(IndexShape shape) {
    this.shape = shape;
    NodeOrder nodes = new NodeOrder(shape);
    order = nodes.order;
    edgesBack = nodes.edgesBack;
  }

  /** One search for a placement. */
  final class PlacementSearch {
    private final BitSet open;
    private final IntPredicate zonesAllow;
    private final boolean multiHop;
    private final long maxSteps;
    private final BitSet used = new BitSet();
    private long steps;
    private int first;

    /**
     * Prepares a search among some tiles.
     *
     * @param multiHop whether linked nodes may lie several hops apart, where the shape allows it
     */
    PlacementSearch(BitSet open, IntPredicate zonesAllow, boolean multiHop, long maxSteps) {
      this.open = open;
      this.zonesAllow = zonesAllow;
      this.multiHop = multiHop;
      this.maxSteps = maxSteps;
    }

    long stepsTaken() {
      return steps;
    }

    /** Returns a tile such that all before it have failed as the first node's. */
    int reached() {
      return first;
    }

    /** Returns the tiles in node order, or none. The first node takes no tile before this one. */
    int[] from(int start) {
      long backtracksLeft = BACKTRACKS_PER_SEARCH;
      first = start;
      for (int tile = nextOpen(0, start);
          tile >= 0 && ++steps <= maxSteps;
          tile = nextOpen(0, tile + 1)) {
        first = tile;
        if (zonesAllow.test(first)) {
          // Limits the backtracking on one first tile, so that some is left for the later ones.
          long backtracks = Math.max(4L * order.length, backtracksLeft / 8);
          backtracksLeft -= backtracks / 2;
          int[] tiles = shape.isOriented() ? placeOriented() : placeNodeByNode(backtracks);
          if (tiles.length > 0) {
            return tiles;
          }
        }
      }
      return RegionGraph.NONE;
    }

    /** Returns the first open and unused tile of a node's domain from a position on, or -1. */
    private int nextOpen(int node, int from) {
      int tile = shape.domain(node).nextSetBit(from);
      while (tile >= 0 && (!open.get(tile) || used.get(tile))) {
        tile = open.nextSetBit(used.nextClearBit(tile));
        tile = tile < 0 || ++steps > maxSteps ? -1 : shape.domain(node).nextSetBit(tile);
      }
      return tile;
    }

    private int[] placeOriented() {
      int[] tiles = shape.orientedAt(first);
      steps += shape.nodeCount();
      for (int tile : tiles) {
        if (!open.get(tile) || !zonesAllow.test(tile)) {
          return RegionGraph.NONE;
        }
      }
      return tiles;
    }

    private int[] placeNodeByNode(long maxBacktracks) {
      if (order.length == 1) {
        return new int[] {first};
      }
      int backtracks = 0;
      int[] tiles = new int[order.length];
      int[][][] rows = new int[order.length][][];
      int[] cursors = new int[order.length + 1];
      steps += order.length;
      tiles[0] = first;
      used.set(first);
      int depth = 1;
      while (depth > 0
          && depth < order.length
          && backtracks <= maxBacktracks
          && ++steps <= maxSteps) {
        int node = order[depth];
        int tile = nextCandidate(depth, tiles, rows, cursors);
        if (tile < 0) {
          backtracks++;
          used.clear(tiles[order[--depth]]);
        } else if (!used.get(tile)
            && open.get(tile)
            && isConsistent(node, tile, tiles, rows[depth])) {
          tiles[node] = tile;
          used.set(tile);
          cursors[++depth] = 0;
        }
      }
      used.clear();
      return depth == order.length ? tiles : RegionGraph.NONE;
    }

    private int nextCandidate(int depth, int[] tiles, int[][][] rows, int[] cursors) {
      int node = order[depth];
      if (edgesBack.get(node).isEmpty()) {
        int tile = nextOpen(node, cursors[depth]);
        cursors[depth] = tile + 1;
        return tile;
      }
      if (cursors[depth] == 0) {
        rows[depth] = new int[edgesBack.get(node).size()][];
        rows[depth][0] = reachable(edgesBack.get(node).get(0), node, tiles);
      }
      return cursors[depth] < rows[depth][0].length ? rows[depth][0][cursors[depth]++] : -1;
    }

    private boolean isConsistent(int node, int tile, int[] tiles, int[][] rows) {
      boolean isConsistent = shape.domain(node).get(tile) && zonesAllow.test(tile);
      List<Shape.Edge> edges = edgesBack.get(node);
      for (int i = 1; isConsistent && i < edges.size(); i++) {
        if (rows[i] == null) {
          rows[i] = reachable(edges.get(i), node, tiles);
        }
        isConsistent = Arrays.binarySearch(rows[i], tile) >= 0;
        steps += 2;
      }
      return isConsistent;
    }

    private int[] reachable(Shape.Edge edge, int node, int[] tiles) {
      HopReach reach = IndexShape.reachOf(edge);
      int tile = tiles[edge.a() + edge.b() - node];
      int[] row = multiHop ? reach.countedFrom(tile) : reach.neighbours(tile);
      steps += multiHop ? 2L * row.length : 1;
      return row;
    }
  }
}

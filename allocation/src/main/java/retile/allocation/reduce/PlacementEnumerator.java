package retile.allocation.reduce;

import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import retile.api.solver.Shape;

/** Lists a shape's placements on the empty platform, grouped by the set of tiles that they take. */
final class PlacementEnumerator {
  private static final int STEPS_PER_TILE = 6000;
  private static final int MAX_TILES_STORED = 1_000_000;
  private static final int ORDERS_PER_FOOTPRINT = 8;

  private final Map<IntBuffer, List<int[]>> footprints = new LinkedHashMap<>();
  private final ShapeGraph pattern;
  private final StepCounter stepCounter;
  private final int maxFootprints;
  private final long lastStep;
  private final int[] order;
  private final int[] tileOf;
  private final boolean[] taken;
  private long count;

  private PlacementEnumerator(ShapeGraph pattern, int tileCount, StepCounter stepCounter) {
    this.pattern = pattern;
    this.stepCounter = stepCounter;
    // Past this, a model with one variable for each node is the smaller and faster one.
    maxFootprints = 1500 + 20 * tileCount;
    order = connectedOrder();
    lastStep = stepCounter.steps() + (long) STEPS_PER_TILE * tileCount;
    tileOf = new int[order.length];
    Arrays.fill(tileOf, -1);
    taken = new boolean[tileCount];
  }

  /** Returns the placements of each footprint, or nothing if there are too many to list. */
  static Optional<List<List<int[]>>> of(
      ShapeGraph pattern, int tileCount, StepCounter stepCounter) {
    PlacementEnumerator listing = new PlacementEnumerator(pattern, tileCount, stepCounter);
    return listing.run()
        ? Optional.of(new ArrayList<>(listing.footprints.values()))
        : Optional.empty();
  }

  /** Returns the placements of an oriented grid, which has at most one for each tile. */
  static List<List<int[]>> oriented(Shape shape, int tileCount, StepCounter stepCounter) {
    Map<IntBuffer, List<int[]>> footprints = new LinkedHashMap<>();
    long stored = 0;
    for (int tile = 0; tile < tileCount; tile++) {
      int[] tiles = shape.orientedAt(tile);
      stepCounter.add(16L * shape.nodeCount());
      stored += tiles.length;
      if (stored > 4L * MAX_TILES_STORED) {
        throw new SolveAbortedException("a grid has too many placements");
      }
      if (tiles.length > 0) {
        add(footprints, tiles);
      }
    }
    return new ArrayList<>(footprints.values());
  }

  private static void add(Map<IntBuffer, List<int[]>> footprints, int[] tiles) {
    int[] sorted = tiles.clone();
    Arrays.sort(sorted);
    footprints.computeIfAbsent(IntBuffer.wrap(sorted), key -> new ArrayList<>(2)).add(tiles);
  }

  /** Puts next the node with most links to those before it, so that dead ends show early. */
  private int[] connectedOrder() {
    int[] nodes = new int[pattern.nodeCount()];
    int[] links = new int[nodes.length];
    for (int position = 0; position < nodes.length; position++) {
      int best = 0;
      for (int node = 1; node < nodes.length; node++) {
        if (links[node] > links[best]
            || (links[node] == links[best]
                && pattern.arcs(node).size() > pattern.arcs(best).size())) {
          best = node;
        }
      }
      nodes[position] = best;
      links[best] = Integer.MIN_VALUE;
      for (ShapeGraph.Arc arc : pattern.arcs(best)) {
        links[arc.other()]++;
      }
      stepCounter.add(nodes.length);
    }
    return nodes;
  }

  private boolean run() {
    int[][] candidates = new int[order.length][];
    int[] next = new int[order.length];
    candidates[0] = candidates(order[0]);
    int depth = 0;
    while (depth >= 0) {
      int node = order[depth];
      if (tileOf[node] >= 0) {
        taken[tileOf[node]] = false;
        tileOf[node] = -1;
      }
      stepCounter.add(1 + pattern.arcs(node).size());
      if (stepCounter.steps() > lastStep) {
        return false;
      }
      if (next[depth] == candidates[depth].length) {
        depth--;
      } else if (place(node, candidates[depth][next[depth]++])) {
        if (depth + 1 < order.length) {
          depth++;
          candidates[depth] = candidates(order[depth]);
          next[depth] = 0;
        } else if (!store()) {
          return false;
        }
      }
    }
    return true;
  }

  private int[] candidates(int node) {
    for (ShapeGraph.Arc arc : pattern.arcs(node)) {
      if (tileOf[arc.other()] >= 0) {
        return arc.reach()[tileOf[arc.other()]];
      }
    }
    return pattern.tiles(node);
  }

  private boolean place(int node, int tile) {
    if (taken[tile] || !pattern.allows(node, tile)) {
      return false;
    }
    for (ShapeGraph.Arc arc : pattern.arcs(node)) {
      int other = tileOf[arc.other()];
      if (other >= 0 && Arrays.binarySearch(arc.reach()[other], tile) < 0) {
        return false;
      }
    }
    taken[tile] = true;
    tileOf[node] = tile;
    return true;
  }

  private boolean store() {
    add(footprints, tileOf.clone());
    stepCounter.add(tileOf.length);
    count++;
    return footprints.size() <= maxFootprints
        && count <= (long) ORDERS_PER_FOOTPRINT * maxFootprints
        && count * tileOf.length <= MAX_TILES_STORED;
  }
}

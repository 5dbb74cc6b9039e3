package retile.allocation.reduce;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import retile.api.solver.Shape;

/** A shape as a graph to be found in the platform. Its nodes' domains are filtered by degree. */
final class ShapeGraph {
  /** One end of an edge: the node at the other end, and the tiles within reach of each tile. */
  @SuppressWarnings("ArrayRecordComponent") // The table is shared, and compared by identity.
  record Arc(int other, int[][] reach) {}

  private final List<List<Arc>> arcs = new ArrayList<>();
  private final BitSet[] allowed;

  ShapeGraph(Shape shape, ReachCache reaches, StepCounter stepCounter) {
    allowed = new BitSet[shape.nodeCount()];
    BitSet usable = new BitSet();
    for (int node = 0; node < allowed.length; node++) {
      arcs.add(new ArrayList<>());
      allowed[node] = shape.allowed(node);
      usable.or(allowed[node]);
      stepCounter.add(allowed[node].size() / 8);
    }
    // An edge given twice would count twice towards a degree.
    for (Shape.Edge edge : new LinkedHashSet<>(shape.edges())) {
      int[][] reach = reaches.of(edge.reach());
      arcs.get(edge.a()).add(new Arc(edge.b(), reach));
      arcs.get(edge.b()).add(new Arc(edge.a(), reach));
      stepCounter.add(16);
    }
    for (int node = 0; node < allowed.length; node++) {
      IdentityHashMap<int[][], Integer> degrees = new IdentityHashMap<>();
      for (Arc arc : arcs.get(node)) {
        degrees.put(arc.reach(), degrees.getOrDefault(arc.reach(), 0) + 1);
      }
      for (Map.Entry<int[][], Integer> degree : degrees.entrySet()) {
        filterByDegree(allowed[node], degree.getKey(), degree.getValue(), usable);
      }
      // Counted outside the loop, because the order of that loop varies from run to run.
      stepCounter.add((long) allowed[node].size() * arcs.get(node).size());
    }
  }

  /** A node with so many neighbours needs as many usable tiles within reach. */
  private static void filterByDegree(BitSet tiles, int[][] reach, int degree, BitSet usable) {
    for (int tile = tiles.nextSetBit(0); tile >= 0; tile = tiles.nextSetBit(tile + 1)) {
      int room = 0;
      for (int index = 0; index < reach[tile].length && room < degree; index++) {
        room += usable.get(reach[tile][index]) ? 1 : 0;
      }
      tiles.set(tile, room >= degree);
    }
  }

  int nodeCount() {
    return allowed.length;
  }

  List<Arc> arcs(int node) {
    return arcs.get(node);
  }

  boolean allows(int node, int tile) {
    return allowed[node].get(tile);
  }

  int[] tiles(int node) {
    BitSet set = allowed[node];
    int[] tiles = new int[set.cardinality()];
    for (int index = 0; index < tiles.length; index++) {
      tiles[index] = set.nextSetBit(index == 0 ? 0 : tiles[index - 1] + 1);
    }
    return tiles;
  }
}

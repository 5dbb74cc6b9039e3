package retile.allocation.reduce;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import retile.api.solver.Shape;

/**
 * A shape on shared tiles. Nodes that can only be linked by lying on one tile are merged into a
 * part, and a link that any two tiles satisfy is left out.
 */
final class PackingShape {
  private static final int[] NONE = {};

  private final List<int[]> parts = new ArrayList<>();
  private final List<BitSet> allowed = new ArrayList<>();
  private final List<BinaryConstraint> links = new ArrayList<>();
  private final int[] partOf;

  PackingShape(Shape shape, int tileCount, SharedReaches reaches, StepCounter stepCounter) {
    partOf = new int[shape.nodeCount()];
    merge(shape, shape.isOriented() ? List.of() : shape.edges(), reaches, stepCounter);
    if (shape.isOriented()) {
      addOffsets(shape, tileCount, stepCounter);
      return;
    }
    for (Shape.Edge edge : shape.edges()) {
      int a = partOf[edge.a()];
      int b = partOf[edge.b()];
      if (a != b && !reaches.joinsAll(edge.reach())) {
        links.add(new BinaryConstraint(a, b, reaches.of(edge.reach())));
        links.add(new BinaryConstraint(b, a, reaches.of(edge.reach())));
      }
      stepCounter.add(16);
    }
  }

  /** Returns the nodes of each part, in the order of their first nodes. */
  List<int[]> parts() {
    return parts;
  }

  /** Returns the tiles that all nodes of a part may take; not a copy. */
  BitSet allowed(int part) {
    return allowed.get(part);
  }

  /** Returns the constraints between parts. */
  List<BinaryConstraint> links() {
    return links;
  }

  private void merge(
      Shape shape, List<Shape.Edge> edges, SharedReaches reaches, StepCounter stepCounter) {
    int[] earlier = new int[partOf.length];
    for (int node = 0; node < earlier.length; node++) {
      earlier[node] = node;
    }
    for (Shape.Edge edge : edges) {
      if (reaches.joinsNone(edge.reach())) {
        int a = first(earlier, edge.a());
        int b = first(earlier, edge.b());
        earlier[Math.max(a, b)] = Math.min(a, b);
      }
      stepCounter.add(16);
    }
    for (int node = 0; node < partOf.length; node++) {
      int first = first(earlier, node);
      if (first == node) {
        partOf[node] = parts.size();
        parts.add(NONE);
        allowed.add(shape.allowed(node));
      } else {
        partOf[node] = partOf[first];
        allowed.get(partOf[node]).and(shape.allowed(node));
      }
      int[] nodes = Arrays.copyOf(parts.get(partOf[node]), parts.get(partOf[node]).length + 1);
      nodes[nodes.length - 1] = node;
      parts.set(partOf[node], nodes);
      stepCounter.add(16L + nodes.length + allowed.get(partOf[node]).size() / 32);
    }
  }

  /** Returns the first of the nodes merged with this one, and shortens the way to it. */
  private static int first(int[] earlier, int node) {
    int at = node;
    while (earlier[at] != at) {
      earlier[at] = earlier[earlier[at]];
      at = earlier[at];
    }
    return at;
  }

  /**
   * The first node of an oriented grid fixes each other node, and each other node fixes the first.
   */
  private void addOffsets(Shape shape, int tileCount, StepCounter stepCounter) {
    int[][][] forward = new int[partOf.length][tileCount][];
    int[][][] backward = new int[partOf.length][tileCount][];
    for (int node = 0; node < partOf.length; node++) {
      Arrays.fill(forward[node], NONE);
      Arrays.fill(backward[node], NONE);
      allowed.get(node).clear();
      if (node > 0) {
        links.add(new BinaryConstraint(0, node, forward[node]));
        links.add(new BinaryConstraint(node, 0, backward[node]));
      }
      stepCounter.add(tileCount);
    }
    for (int first = 0; first < tileCount; first++) {
      int[] tiles = shape.orientedAt(first);
      for (int node = 0; node < tiles.length; node++) {
        forward[node][first] = new int[] {tiles[node]};
        backward[node][tiles[node]] = new int[] {first};
        allowed.get(node).set(tiles[node]);
      }
      stepCounter.add(32L * partOf.length);
    }
  }
}

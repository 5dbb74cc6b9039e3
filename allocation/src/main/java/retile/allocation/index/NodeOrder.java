package retile.allocation.index;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import retile.api.solver.Shape;

/**
 * A shape's nodes breadth first, so that each is placed next to an earlier one if it can be. An
 * oriented grid has none, since its first tile decides the rest.
 */
final class NodeOrder {
  final int[] order;

  /** For each node, its edges to the nodes before it in the order. */
  final List<List<Shape.Edge>> edgesBack = new ArrayList<>();

  NodeOrder(IndexShape shape) {
    order = new int[shape.isOriented() ? 0 : shape.nodeCount()];
    if (!shape.isOriented()) {
      orderNodes(shape);
    }
  }

  private void orderNodes(IndexShape shape) {
    List<List<Shape.Edge>> edgesAt = new ArrayList<>();
    for (int node = 0; node < order.length; node++) {
      edgesAt.add(new ArrayList<>());
      edgesBack.add(new ArrayList<>());
    }
    for (Shape.Edge edge : shape.edges()) {
      edgesAt.get(edge.a()).add(edge);
      edgesAt.get(edge.b()).add(edge);
    }
    BitSet queued = new BitSet();
    BitSet done = new BitSet();
    int end = 0;
    for (int head = 0; head < order.length; head++) {
      if (head == end) {
        order[end] = queued.nextClearBit(0);
        queued.set(order[end++]);
      }
      int node = order[head];
      done.set(node);
      for (Shape.Edge edge : edgesAt.get(node)) {
        int other = edge.a() + edge.b() - node;
        if (!done.get(other)) {
          edgesBack.get(other).add(edge);
        }
        if (!queued.get(other)) {
          queued.set(other);
          order[end++] = other;
        }
      }
    }
  }
}

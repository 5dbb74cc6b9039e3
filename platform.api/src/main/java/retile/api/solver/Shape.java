package retile.api.solver;

import java.util.BitSet;
import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/**
 * The rules for placing one instance on an empty platform: distinct {@linkplain #allowed allowed}
 * tiles that satisfy every {@linkplain #edges edge} and, for an oriented grid, lie {@linkplain
 * #orientedAt as written}. Instances with equal rules share one shape, across applications too.
 */
@ProviderType
public interface Shape {
  /**
   * Two nodes whose tiles must be within reach of each other. A link with several types gives one
   * edge for each.
   *
   * @param a the earlier node
   * @param b the later node
   * @param reach which pairs of tiles will do
   */
  record Edge(int a, int b, Reach reach) {}

  /** Returns this shape's place in {@link IndexedProblem#shapes}. */
  int index();

  /** Returns the number of nodes, at least 1. */
  int nodeCount();

  /**
   * Returns the tiles that a node may take: in the region, not cordoned, permitted, of its types,
   * and with a live link of each type that its links need.
   */
  BitSet allowed(int node);

  /** Returns the links between nodes. */
  List<Edge> edges();

  /** Returns whether this is a grid of several nodes that its first node's tile fixes. */
  boolean isOriented();

  /**
   * Returns an oriented grid's tiles, in node order, when its first node is on a tile; none if that
   * placement leaves the platform, takes a tile that is not allowed or breaks an edge.
   *
   * @throws IllegalStateException if the shape is not oriented
   */
  int[] orientedAt(int firstTile);
}

package retile.api.sharing;

import org.osgi.annotation.versioning.ProviderType;
import retile.api.solver.IndexedProblem;

/**
 * A problem whose tiles can each hold several nodes. A plan is valid when:
 *
 * <ul>
 *   <li>each running instance lies as its shape demands, except that its nodes need not be on
 *       distinct tiles, and two nodes on one tile satisfy any edge;
 *   <li>on each tile, the needs of each resource sum to at most the capacity;
 *   <li>no tile holds two instances of one {@linkplain #apartGroup apart group};
 *   <li>no two instances of one spread group touch the same zone.
 * </ul>
 *
 * <p>The resources are those that can run out. A limit on a tile's nodes is one of them. So is
 * exclusiveness: an exclusive node needs all of that resource, and any other node needs 1. Amounts
 * are whole numbers, in a unit chosen for each resource.
 */
@ProviderType
public interface SharedProblem extends IndexedProblem {
  /** The apart group of an instance that may share a tile with any other. */
  int NOT_APART = -1;

  /** Returns the number of resources. */
  int resourceCount();

  /** Returns how much of each resource a tile has. */
  long[] capacity(int tile);

  /** Returns how much of each resource a node needs. */
  long[] need(int instance, int node);

  /**
   * Returns a number, from 0, that the replicas of one application share, as do all allocators; or
   * {@link #NOT_APART}.
   */
  int apartGroup(int instance);
}

package retile.solver.search.packing;

import java.util.Arrays;
import java.util.BitSet;
import retile.solver.search.core.SearchModel;

/**
 * A decision problem: find disjoint footprints, one for each item, within limits. The caller
 * tightens the limits between searches.
 */
final class PackingProblem {
  static final int OPEN = -1;
  static final int NO_ITEM = -1;
  static final long ANY_DISTANCE = Long.MAX_VALUE;

  final SearchModel model;
  final PackingItem[] items;
  final int itemClassCount;

  /** For each item, the footprint that it must take, or {@link #OPEN}. */
  final int[] fixed;

  /** Whether moves and distance count at all. If not, the items are all new and none is fixed. */
  final boolean hasCosts;

  /** Whether {@link #moveLimit} is the least possible, and so will not change again. */
  boolean hasFewestMoves;

  /** The distance of a plan with the fewest moves, which no later limit exceeds. */
  long bestDistance = ANY_DISTANCE;

  int moveLimit;
  long distanceLimit = ANY_DISTANCE;

  /** The one item that must take a footprint from {@link #permitted}, or {@link #NO_ITEM}. */
  int restricted = NO_ITEM;

  BitSet permitted = new BitSet(0);

  PackingProblem(SearchModel model, PackingItem[] items, int itemClassCount, boolean hasCosts) {
    this.hasCosts = hasCosts;
    this.model = model;
    this.items = items;
    this.itemClassCount = itemClassCount;
    fixed = new int[items.length];
    Arrays.fill(fixed, OPEN);
  }

  boolean limitsDistance() {
    return distanceLimit != ANY_DISTANCE;
  }

  boolean permits(int item, int footprint) {
    return item != restricted || permitted.get(footprint);
  }
}

package retile.solver.search.packing;

import org.jspecify.annotations.Nullable;

/**
 * A pending item and the options left to try for it. An option is an index into the item's near
 * footprints, or their count plus a far footprint.
 */
final class EvictionBranch {
  final int item;
  final int[] options;

  /** For each option tried, the branch that had ruled its footprint out before this one did. */
  final @Nullable EvictionBranch[] earlierNogoods;

  int pendingAt;
  int tried;
  int evicted;

  /**
   * Whether the option being tried is far and the item could swap with others of its item class.
   */
  boolean interchangeable;

  EvictionBranch(int item, int[] options) {
    this.item = item;
    this.options = options;
    earlierNogoods = new EvictionBranch[options.length];
  }

  static int footprint(PackingItem item, int option) {
    return option < item.near.length ? item.near[option] : option - item.near.length;
  }

  static int moves(PackingItem item, int option) {
    return option < item.near.length ? item.nearMoves[option] : item.farMoves;
  }
}

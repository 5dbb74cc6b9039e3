package retile.solver.search.packing;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import retile.api.solver.IndexedInstance;
import retile.solver.search.core.SearchModel;

/**
 * One instance's footprints and their costs. A footprint is <em>near</em> if it lets some node stay
 * on its previous tile; all the others are <em>far</em> and cost the same.
 */
final class PackingItem {
  static final int NO_FOOTPRINT = -1;

  final ItemClass itemClass;
  final int size;

  /** The moves of a far footprint: every node, or none if the instance is new. */
  final int farMoves;

  /** The near footprints, cheapest first. */
  final int[] near;

  final int[] nearMoves;
  final BitSet isNear = new BitSet(0);

  /** The footprint with no moves, if the previous placement is still valid. */
  final int previousFootprint;

  /** For each resource of the previous footprint, the fewest moves that vacate it. */
  final int[] evictionMoves;

  private final SearchModel model;
  private final int[] previous;
  private final Map<Integer, int[]> placements = new HashMap<>();

  /** Costs an instance's footprints against previous tiles, which may be none. */
  PackingItem(SearchModel model, ItemClass itemClass, int[] previous) {
    this.model = model;
    this.itemClass = itemClass;
    size = itemClass.size;
    this.previous = previous;
    farMoves = previous.length;
    long[] ranked = rankNear();
    near = new int[ranked.length];
    nearMoves = new int[ranked.length];
    for (int i = 0; i < ranked.length; i++) {
      near[i] = (int) ranked[i];
      nearMoves[i] = (int) (ranked[i] >> Integer.SIZE);
      isNear.set(near[i]);
    }
    model.countMemory(2L * near.length + isNear.size() / Integer.SIZE);
    previousFootprint = near.length > 0 && nearMoves[0] == 0 ? near[0] : NO_FOOTPRINT;
    evictionMoves =
        new int
            [previousFootprint == NO_FOOTPRINT ? 0 : itemClass.resources[previousFootprint].length];
    for (int i = 0; i < evictionMoves.length; i++) {
      evictionMoves[i] = movesToVacate(itemClass.resources[previousFootprint][i]);
    }
  }

  /** Returns whether criteria 2 and 3 are indifferent to where the instance lies. */
  boolean isCostless() {
    return farMoves == 0 && !itemClass.allocator;
  }

  int moves(int footprint) {
    return isNear.get(footprint) ? itemClass.footprints.fewestMoves(footprint, previous) : farMoves;
  }

  /** Returns what the footprint adds to the plan's distance. */
  long distance(int footprint) {
    return itemClass.allocator ? model.distance(placement(footprint)[0]) : 0;
  }

  /** Returns the best placement on a footprint; not a copy. */
  int[] placement(int footprint) {
    if (size == 1 || (!itemClass.allocator && !isNear.get(footprint))) {
      return itemClass.footprints.smallest(footprint);
    }
    if (footprint == previousFootprint) {
      return previous;
    }
    int[] tiles = placements.get(footprint);
    if (tiles == null) {
      tiles = itemClass.footprints.best(footprint, previous, itemClass.allocator);
      model.countMemory(16L + size);
      placements.put(footprint, tiles);
    }
    return tiles;
  }

  private long[] rankNear() {
    BitSet touching = new BitSet();
    for (int tile : previous) {
      int[] covering =
          tile == IndexedInstance.GONE ? SearchModel.NONE : itemClass.footprints.covering(tile);
      for (int footprint : covering) {
        touching.set(footprint);
      }
      model.stepCounter().add(covering.length);
    }
    long[] ranked = new long[touching.cardinality()];
    int count = 0;
    for (int each = touching.nextSetBit(0); each >= 0; each = touching.nextSetBit(each + 1)) {
      int moves = itemClass.footprints.fewestMoves(each, previous);
      if (moves < farMoves) {
        ranked[count++] = ((long) moves << Integer.SIZE) + each;
      }
    }
    Arrays.sort(ranked, 0, count);
    return Arrays.copyOf(ranked, count);
  }

  private int movesToVacate(int resource) {
    for (int i = 1; i < near.length; i++) {
      boolean holds = false;
      for (int held : itemClass.resources[near[i]]) {
        holds |= held == resource;
      }
      if (!holds) {
        return nearMoves[i];
      }
      model.stepCounter().add(size);
    }
    return farMoves;
  }
}

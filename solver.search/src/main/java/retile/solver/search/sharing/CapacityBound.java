package retile.solver.search.sharing;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Tells from counting alone that the open items cannot fit, or only after so many evictions. */
final class CapacityBound {
  /** With more different needs of a resource, only every so many is tried as a slot. */
  private static final int MAX_SLOT_SIZES = 8;

  private final BinState state;
  private final BinModel model;
  private final long[][] domains;

  /** For each resource, the open items by falling need. */
  private final BinItem[][] byNeed;

  /** For each resource and item, the rank of its need among all, the largest first. */
  private final int[][] ranks;

  private final long[] union;
  private final long[] keys;

  CapacityBound(BinState state, long[][] domains) {
    this.state = state;
    this.domains = domains;
    model = state.model;
    byNeed = new BinItem[model.resourceCount][model.items.length];
    ranks = model.needRanks();
    union = TileSets.empty(model.tileCount);
    keys = new long[model.items.length];
  }

  /** Sorts the open items. Call it whenever they have changed. */
  void sortOpenItems() {
    for (int resource = 0; resource < byNeed.length; resource++) {
      for (int at = 0; at < state.openCount; at++) {
        int item = state.open[at].index;
        keys[at] = (long) ranks[resource][item] << Integer.SIZE | item;
      }
      Arrays.sort(keys, 0, state.openCount);
      for (int at = 0; at < state.openCount; at++) {
        byNeed[resource][at] = model.items[(int) keys[at]];
      }
    }
    model.stepCounter.add(16L * byNeed.length * state.openCount);
  }

  /**
   * Cuts a resource into slots of one item's size. The items that fill whole slots need as many on
   * the tiles. An eviction frees at most one slot more than the evicted item then needs itself.
   */
  long leastEvictions(boolean mayEvict) {
    long least = 0;
    for (int resource = 0; resource < byNeed.length; resource++) {
      BinItem[] items = byNeed[resource];
      Arrays.fill(union, 0);
      int sizes = 0;
      for (int at = 0; at < state.openCount && items[at].need[resource] > 0; at++) {
        long size = items[at].need[resource];
        TileSets.add(union, domains[items[at].index]);
        boolean lastOfSize = at + 1 == state.openCount || items[at + 1].need[resource] != size;
        if (lastOfSize
            && sizes * (long) state.openCount
                <= MAX_SLOT_SIZES * (at + 1L) + 4L * state.openCount) {
          sizes++;
          least = Math.max(least, missingSlots(resource, size, at + 1, mayEvict));
        }
      }
    }
    return least;
  }

  private long missingSlots(int resource, long size, int itemCount, boolean mayEvict) {
    long slots = 0;
    long amount = 0;
    for (int at = 0; at < itemCount; at++) {
      slots += byNeed[resource][at].need[resource] / size;
      amount += byNeed[resource][at].need[resource];
    }
    for (int tile = 0; tile < model.tileCount; tile++) {
      if (TileSets.has(mayEvict ? model.hosts : union, tile)) {
        long free = state.free[tile * model.resourceCount + resource];
        slots -= Math.floorDiv(free, size);
        amount -= free;
      }
    }
    model.stepCounter.add(6L * (itemCount + model.tileCount));
    return Math.max(slots, amount > 0 && !mayEvict ? 1 : 0);
  }

  /**
   * Returns whether the tiles can take the sum of each resource, if each takes only items that fit
   * it. Nothing may be evicted.
   *
   * @param mostAdded for each tile, the most nodes that it may still take; null for any number
   */
  boolean canUseEnough(int @Nullable [] mostAdded) {
    for (int resource = 0; resource < byNeed.length; resource++) {
      BinItem[] items = byNeed[resource];
      long missing = 0;
      for (int at = 0; at < state.openCount; at++) {
        missing += items[at].need[resource];
      }
      for (int tile = 0; tile < model.tileCount && missing > 0; tile++) {
        long free = state.free[tile * model.resourceCount + resource];
        long usable = 0;
        int left = mostAdded == null ? state.openCount : mostAdded[tile];
        int at = 0;
        for (; at < state.openCount && left > 0 && usable < free; at++) {
          if (TileSets.has(domains[items[at].index], tile)) {
            usable += items[at].need[resource];
            left--;
          }
        }
        missing -= Math.min(free, usable);
        model.stepCounter.add(4 + 2L * at);
      }
      if (missing > 0) {
        return false;
      }
    }
    return true;
  }

  /**
   * Returns how many open nodes a tile can take at most, or {@code all} if it can take enough
   * items. Nothing may be evicted.
   */
  int mostNodes(int tile, int enough, int all) {
    int items = enough;
    for (int resource = 0; resource < byNeed.length; resource++) {
      long free = state.free[tile * model.resourceCount + resource];
      int fitting = 0;
      int at = state.openCount - 1;
      for (; at >= 0 && fitting < items && free >= 0; at--) {
        BinItem item = byNeed[resource][at];
        if (TileSets.has(domains[item.index], tile)) {
          free -= item.need[resource];
          fitting += free >= 0 ? 1 : 0;
        }
      }
      items = fitting;
      model.stepCounter.add(2L * (state.openCount - at));
    }
    if (items == 0 || (items < enough && model.mostNodesOfItem == 1)) {
      return items;
    }
    int candidates = 0;
    int furtherNodes = 0;
    int at = 0;
    for (; at < state.openCount && Math.min(items, candidates) < enough; at++) {
      if (TileSets.has(domains[state.open[at].index], tile)) {
        candidates++;
        furtherNodes += state.open[at].nodes.length - 1;
      }
    }
    model.stepCounter.add(2L * at);
    return Math.min(items, candidates) == enough ? all : Math.min(items, candidates) + furtherNodes;
  }
}

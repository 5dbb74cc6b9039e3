package retile.solver.search.packing;

import java.util.Arrays;

/**
 * The state of an eviction search. Each item is <em>placed</em> for good, <em>staying</em> on its
 * previous footprint until something evicts it, or <em>pending</em>.
 */
final class PartialPacking {
  static final int FREE = -1;
  static final int TAKEN = -2;

  /** For each resource: free, taken by a placed item, or the number of the item staying on it. */
  final int[] owner;

  /** For each resource of a staying item, the fewest moves that vacate it. */
  final int[] evictionCost;

  final int[] footprints;
  final int[] pending;
  int pendingCount;
  int stayingCount;
  int moves;
  long distance;

  private final PackingProblem problem;
  private final PackingItem[] items;

  PartialPacking(PackingProblem problem) {
    this.problem = problem;
    items = problem.items;
    owner = new int[problem.model.resourceCount()];
    evictionCost = new int[owner.length];
    footprints = problem.fixed.clone();
    pending = new int[items.length];
    Arrays.fill(owner, FREE);
    for (int item = 0; item < items.length; item++) {
      if (footprints[item] != PackingProblem.OPEN) {
        mark(item, footprints[item], TAKEN);
        moves += items[item].moves(footprints[item]);
        distance += distanceOf(item, footprints[item]);
      }
    }
    for (int item = 0; item < items.length; item++) {
      if (footprints[item] == PackingProblem.OPEN) {
        if (canStay(item)) {
          keepInPlace(item);
        } else {
          pending[pendingCount++] = item;
        }
      }
    }
    problem.model.stepCounter().add(owner.length + 16L * items.length);
  }

  /** Takes an item off the pending list, and returns where it was. */
  int withdraw(int item) {
    int at = 0;
    while (pending[at] != item) {
      at++;
    }
    System.arraycopy(pending, at + 1, pending, at, --pendingCount - at);
    return at;
  }

  /** Undoes {@link #withdraw}. */
  void restore(int item, int at) {
    System.arraycopy(pending, at, pending, at + 1, pendingCount++ - at);
    pending[at] = item;
  }

  /** Places a withdrawn item, and returns how many it evicts. */
  int place(int item, int footprint, int cost) {
    int before = pendingCount;
    for (int resource : items[item].itemClass.resources[footprint]) {
      int evictee = owner[resource];
      if (evictee >= 0) {
        mark(evictee, items[evictee].previousFootprint, FREE);
        pending[pendingCount++] = evictee;
        stayingCount--;
      }
      owner[resource] = TAKEN;
    }
    footprints[item] = footprint;
    moves += cost;
    distance += distanceOf(item, footprint);
    return pendingCount - before;
  }

  /** Undoes the last {@link #place}. */
  void unplace(int item, int cost, int evicted) {
    mark(item, footprints[item], FREE);
    moves -= cost;
    distance -= distanceOf(item, footprints[item]);
    for (int i = 0; i < evicted; i++) {
      keepInPlace(pending[--pendingCount]);
    }
  }

  /** Returns how many tiles of staying items lie under these resources, or -1 if one is taken. */
  int overlap(int[] resources, int tileCount) {
    int overlap = 0;
    for (int i = 0; i < resources.length; i++) {
      int holder = owner[resources[i]];
      if (holder == TAKEN) {
        return -1;
      }
      overlap += holder >= 0 && i < tileCount ? 1 : 0;
    }
    return overlap;
  }

  /** An item whose footprint matters beyond its moves has to be decided, even if it stays. */
  private boolean canStay(int item) {
    PackingItem candidate = items[item];
    if (candidate.previousFootprint == PackingItem.NO_FOOTPRINT
        || item == problem.restricted
        || (candidate.itemClass.allocator && problem.limitsDistance())) {
      return false;
    }
    for (int resource : candidate.itemClass.resources[candidate.previousFootprint]) {
      if (owner[resource] != FREE) {
        return false;
      }
    }
    return true;
  }

  private void keepInPlace(int item) {
    int[] resources = items[item].itemClass.resources[items[item].previousFootprint];
    for (int i = 0; i < resources.length; i++) {
      owner[resources[i]] = item;
      evictionCost[resources[i]] = items[item].evictionMoves[i];
    }
    footprints[item] = items[item].previousFootprint;
    stayingCount++;
  }

  private void mark(int item, int footprint, int holder) {
    for (int resource : items[item].itemClass.resources[footprint]) {
      owner[resource] = holder;
    }
  }

  private long distanceOf(int item, int footprint) {
    return problem.limitsDistance() ? items[item].distance(footprint) : 0;
  }
}

package retile.solver.choco;

import java.util.Arrays;
import org.chocosolver.solver.constraints.PropagatorPriority;
import org.chocosolver.solver.exception.ContradictionException;
import org.chocosolver.solver.variables.IntVar;
import org.chocosolver.util.tools.ArrayUtils;
import retile.allocation.reduce.SharedItem;
import retile.allocation.reduce.SharedPacking;

/**
 * Keeps each tile within its capacity, in longs, and ties its number of nodes to its items. Choco's
 * bin packing sees one resource alone and in ints. This adds how many nodes fit, counted from the
 * smallest, and whether the nodes that a tile must still take leave room for a large one.
 */
final class CapacityPropagator extends FixpointPropagator {
  private final SharedPacking packing;
  private final DomainSnapshot contents;
  private final IntVar[] counts;
  private final int[] weights;

  /** For each resource and item, the need of its average node, rounded down. */
  private final long[][] shares;

  /** For each resource, the items by ascending share. */
  private final int[][] ascending;

  private final int[] most;
  private final int[] missing;
  private final int[] fitting;
  private final long[] left;
  private final long[] largest;
  private final Integer[] tightestFirst;

  CapacityPropagator(
      SharedPacking packing, IntVar[] tiles, IntVar[] counts, DomainSnapshot contents) {
    super(ArrayUtils.append(tiles, counts), PropagatorPriority.LINEAR);
    this.packing = packing;
    this.contents = contents;
    this.counts = counts;
    weights = new int[tiles.length];
    shares = new long[packing.resourceCount()][tiles.length];
    ascending = new int[shares.length][tiles.length];
    Integer[] order = new Integer[tiles.length];
    for (int item = 0; item < tiles.length; item++) {
      weights[item] = packing.items().get(item).nodes().length;
      order[item] = item;
      for (int resource = 0; resource < shares.length; resource++) {
        shares[resource][item] = packing.items().get(item).need()[resource] / weights[item];
      }
    }
    for (int resource = 0; resource < shares.length; resource++) {
      long[] share = shares[resource];
      Arrays.sort(order, (first, second) -> Long.compare(share[first], share[second]));
      for (int at = 0; at < order.length; at++) {
        ascending[resource][at] = order[at];
      }
    }
    most = new int[counts.length];
    missing = new int[counts.length];
    fitting = new int[counts.length];
    left = new long[counts.length];
    largest = new long[counts.length];
    tightestFirst = new Integer[counts.length];
    for (int tile = 0; tile < counts.length; tile++) {
      tightestFirst[tile] = tile;
    }
  }

  @Override
  boolean filter() throws ContradictionException {
    contents.read();
    if (removeWhatOverflows()) {
      return true;
    }
    for (int resource = 0; resource < shares.length; resource++) {
      if (fillFromSmallest(resource)) {
        return true;
      }
    }
    for (int resource = 0; resource < shares.length; resource++) {
      checkSlots(resource);
      checkTightestTiles(resource);
    }
    return false;
  }

  private boolean removeWhatOverflows() throws ContradictionException {
    boolean changed = false;
    for (int tile = 0; tile < counts.length; tile++) {
      for (long amount : contents.free[tile]) {
        if (amount < 0) {
          fails();
        }
      }
      counts[tile].updateLowerBound(contents.nodes[tile], this);
      most[tile] = counts[tile].getUB() - contents.nodes[tile];
      missing[tile] = counts[tile].getLB() - contents.nodes[tile];
      fitting[tile] = 0;
    }
    for (int item = 0; item < weights.length; item++) {
      SharedItem open = packing.items().get(item);
      for (int at = 0; at < contents.sizes[item]; at++) {
        int tile = contents.domains[item][at];
        if (weights[item] > most[tile] || !open.fitsIn(contents.free[tile])) {
          changed |= vars[item].removeValue(tile, this);
        } else {
          fitting[tile] += weights[item];
        }
      }
    }
    lowerCounts();
    return changed;
  }

  private void lowerCounts() throws ContradictionException {
    for (int tile = 0; tile < counts.length; tile++) {
      if (fitting[tile] < most[tile]) {
        most[tile] = fitting[tile];
        counts[tile].updateUpperBound(contents.nodes[tile] + most[tile], this);
      }
    }
  }

  /** Gives each tile its smallest nodes. Those that it must have bound the size of the last one. */
  private boolean fillFromSmallest(int resource) throws ContradictionException {
    boolean changed = false;
    for (int tile = 0; tile < counts.length; tile++) {
      left[tile] = contents.free[tile][resource];
      largest[tile] = left[tile];
      fitting[tile] = 0;
    }
    for (int item : ascending[resource]) {
      long share = shares[resource][item];
      for (int at = 0; at < contents.sizes[item]; at++) {
        int tile = contents.domains[item][at];
        if (share > largest[tile]) {
          changed |= vars[item].removeValue(tile, this);
          continue;
        }
        for (int node = 0; node < weights[item] && share <= left[tile]; node++) {
          left[tile] -= share;
          if (++fitting[tile] < missing[tile]) {
            largest[tile] = left[tile];
          }
        }
      }
    }
    lowerCounts();
    return changed;
  }

  /** For each size, there must be a slot for every node that is at least that large. */
  private void checkSlots(int resource) throws ContradictionException {
    int large = 0;
    long size = 0;
    for (int at = weights.length - 1; at >= -1; at--) {
      int item = at < 0 ? -1 : ascending[resource][at];
      if (item >= 0 && contents.sizes[item] == 0) {
        continue;
      }
      long share = item < 0 ? 0 : shares[resource][item];
      if (share < size && slots(resource, size, large) < large) {
        fails();
      }
      size = share;
      large += item < 0 ? 0 : weights[item];
    }
  }

  private long slots(int resource, long size, int enough) {
    long slots = 0;
    for (int tile = 0; tile < counts.length && slots < enough; tile++) {
      slots += Math.min(most[tile], contents.free[tile][resource] / size);
    }
    return slots;
  }

  /** The tiles with least room for each node take what the others cannot, at best the smallest. */
  private void checkTightestTiles(int resource) throws ContradictionException {
    long beyond = 0;
    for (int tile = 0; tile < counts.length; tile++) {
      left[tile] = most[tile] == 0 ? 0 : contents.free[tile][resource] / most[tile];
      beyond -= most[tile];
    }
    for (int item = 0; item < weights.length; item++) {
      beyond += contents.sizes[item] == 0 ? 0 : weights[item];
    }
    Arrays.sort(tightestFirst, (first, second) -> Long.compare(left[first], left[second]));
    long room = 0;
    long required = 0;
    int taken = 0;
    int at = 0;
    int used = 0;
    for (int tile : tightestFirst) {
      room =
          Math.min(
              Long.MAX_VALUE / 2, room + (most[tile] == 0 ? 0 : contents.free[tile][resource]));
      beyond += most[tile];
      required += missing[tile];
      while (taken < Math.max(required, beyond) && at < weights.length) {
        int item = ascending[resource][at];
        if (contents.sizes[item] == 0 || used == weights[item]) {
          at++;
          used = 0;
        } else {
          room -= shares[resource][item];
          used++;
          taken++;
        }
      }
      if (room < 0) {
        fails();
      }
    }
  }
}

package retile.solver.ojalgo;

import java.util.Arrays;
import retile.allocation.reduce.SharedItem;
import retile.allocation.reduce.SharedPacking;
import retile.allocation.reduce.StepCounter;

/** A column for each item and each tile that it may take, and what the placed items have taken. */
final class AssignmentColumns {
  private final SharedPacking packing;
  private final int[][] domains;
  private final int[] firstColumns;
  private final int[] itemOf;
  private final int[] homes;
  private final int[][] openOn;
  private final long[][] free;
  private final int[] placedNodes;

  /** Takes each item's tiles, ascending. An item with only one is placed. */
  AssignmentColumns(SharedPacking packing, int[][] domains, StepCounter stepCounter) {
    this.packing = packing;
    this.domains = domains;
    firstColumns = new int[domains.length + 1];
    homes = new int[domains.length];
    free = packing.emptyTiles();
    placedNodes = new int[free.length];
    int[] openCounts = new int[free.length];
    for (int item = 0; item < domains.length; item++) {
      firstColumns[item + 1] = firstColumns[item] + domains[item].length;
      int open = item;
      homes[item] = column(item, packing.items().get(item).home(tile -> column(open, tile) >= 0));
      for (int tile : domains[item]) {
        if (domains[item].length > 1) {
          openCounts[tile]++;
        } else {
          packing.items().get(item).takeFrom(free[tile]);
          placedNodes[tile] += packing.items().get(item).nodes().length;
        }
      }
    }
    itemOf = new int[count()];
    openOn = new int[free.length][];
    for (int tile = 0; tile < free.length; tile++) {
      openOn[tile] = new int[openCounts[tile]];
    }
    for (int column = count() - 1, item = domains.length - 1; column >= 0; column--) {
      item -= column < firstColumns[item] ? 1 : 0;
      itemOf[column] = item;
      if (domains[item].length > 1) {
        openOn[tileOf(column)][--openCounts[tileOf(column)]] = column;
      }
    }
    stepCounter.add(8L * count() + (8L + packing.resourceCount()) * free.length);
  }

  int count() {
    return firstColumns[domains.length];
  }

  /** Returns an item's first column. The next item's first column ends them. */
  int first(int item) {
    return firstColumns[item];
  }

  /** Returns the column of an item on a tile, or -1 if it may not take that. */
  int column(int item, int tile) {
    int at = Arrays.binarySearch(domains[item], tile);
    return at < 0 ? -1 : firstColumns[item] + at;
  }

  int itemOf(int column) {
    return itemOf[column];
  }

  int tileOf(int column) {
    return domains[itemOf[column]][column - firstColumns[itemOf[column]]];
  }

  /** Returns an item's tiles; not a copy. */
  int[] tiles(int item) {
    return domains[item];
  }

  /** Returns the columns of the open items on a tile; not a copy. */
  int[] openOn(int tile) {
    return openOn[tile];
  }

  /** Returns what the placed items leave of a resource on a tile, which may be negative. */
  long free(int tile, int resource) {
    return free[tile][resource];
  }

  int placedNodes(int tile) {
    return placedNodes[tile];
  }

  long need(int column, int resource) {
    return packing.items().get(itemOf[column]).need()[resource];
  }

  int nodes(int column) {
    return packing.items().get(itemOf[column]).nodes().length;
  }

  /** Returns the column of an item's {@linkplain SharedItem#home home}, or -1 if there is none. */
  int home(int item) {
    return homes[item];
  }
}

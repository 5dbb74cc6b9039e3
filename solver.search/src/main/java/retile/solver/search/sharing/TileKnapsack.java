package retile.solver.search.sharing;

import java.util.Arrays;
import retile.api.sharing.SharedProblem;

/**
 * Finds the most profitable items that fit one tile together, exactly and in whole numbers. It is a
 * branch and bound, whose bound is a table over the two scarcest resources, each taken alone.
 */
final class TileKnapsack {
  private static final int TABLES = 2;
  private static final int UNITS = 32;
  private static final int LEVELS = 8;

  /** The items of the best choice. */
  final BinItem[] chosen;

  int chosenCount;
  long best;

  private final BinModel model;
  private final BinItem[] items;
  private final long[] profits;

  /** For each item, the first one that may be taken after it. */
  private final int[] following;

  private final BinItem[] taken;
  private final long[] room;

  /**
   * The most that the items from one on can add, by the nodes taken and the units that are left.
   */
  private final long[][][] tables;

  private final int[] resources = new int[TABLES];
  private final int[] shifts = new int[TABLES];
  private final int[] widths = new int[TABLES];
  private int tableCount;
  private int count;
  private int levels;
  private int nodesBefore;
  private long pairPrice;

  private int branches;
  private int mostBranches;

  TileKnapsack(BinModel model, int mostItems) {
    this.model = model;
    chosen = new BinItem[mostItems];
    items = new BinItem[mostItems];
    taken = new BinItem[mostItems];
    profits = new long[mostItems];
    following = new int[mostItems];
    room = new long[model.resourceCount];
    tables = new long[TABLES][mostItems + 1][LEVELS * UNITS];
  }

  /**
   * Starts on a tile with some amounts left and some nodes on it. Each further pair has a price.
   */
  void start(long[] amounts, int tile, int nodes, long priceOfPair) {
    System.arraycopy(amounts, tile * room.length, room, 0, room.length);
    nodesBefore = nodes;
    pairPrice = priceOfPair;
    count = 0;
  }

  /**
   * Offers an item. Those of an instance come together, and so do the instances of an apart group.
   */
  void offer(BinItem item, long profit) {
    if (profit > priceOf(item, 0)) {
      items[count] = item;
      profits[count++] = profit;
    }
  }

  /** Returns the best profit, or if that takes too long to find, a number that is no lower. */
  long solve(int effort) {
    mostBranches = effort;
    long all = 0;
    for (int at = count - 1, groupEnd = count; at >= 0; at--) {
      boolean grouped =
          at + 1 < count
              && items[at].apartGroup != SharedProblem.NOT_APART
              && items[at].apartGroup == items[at + 1].apartGroup;
      groupEnd = grouped ? groupEnd : at + 1;
      following[at] = grouped && items[at].instance == items[at + 1].instance ? at + 1 : groupEnd;
      all += profits[at];
    }
    levels = pairPrice == 0 ? 1 : LEVELS;
    chooseResources();
    for (int table = 0; table < tableCount; table++) {
      fill(table);
    }
    best = 0;
    chosenCount = 0;
    branches = 0;
    extend(0, 0, 0, 0);
    model.stepCounter.add(16L * branches + 8L * count);
    return branches < mostBranches ? best : Math.min(all, bound(0, 0));
  }

  /** Takes the resources that the items overfill most. With none, one table counts only pairs. */
  private void chooseResources() {
    tableCount = 0;
    for (int table = 0; table < TABLES && table == tableCount; table++) {
      double most = 1;
      resources[table] = -1;
      for (int resource = 0; resource < room.length; resource++) {
        double sum = 0;
        for (int at = 0; at < count; at++) {
          sum += (double) items[at].need[resource];
        }
        if (sum > most * (double) room[resource] && (table == 0 || resource != resources[0])) {
          most = sum / (double) room[resource];
          resources[table] = resource;
        }
      }
      tableCount += table == 0 || resources[table] >= 0 ? 1 : 0;
    }
  }

  private void fill(int table) {
    shifts[table] = 0;
    while (units(table, room) >= UNITS) {
      shifts[table]++;
    }
    int width = (int) units(table, room) + 1;
    widths[table] = width;
    long[][] rows = tables[table];
    Arrays.fill(rows[count], 0, levels * width, 0);
    for (int at = count - 1; at >= 0; at--) {
      long[] row = rows[at];
      long[] after = rows[following[at]];
      System.arraycopy(rows[at + 1], 0, row, 0, levels * width);
      int size = (int) Math.min(width, units(table, items[at].need));
      for (int level = 0; level < levels && profits[at] > priceOf(items[at], level); level++) {
        long profit = profits[at] - priceOf(items[at], level);
        int offset = (Math.min(levels - 1, level + items[at].nodes.length) - level) * width - size;
        for (int cell = level * width + size; cell < (level + 1) * width; cell++) {
          row[cell] = Math.max(row[cell], profit + after[cell + offset]);
        }
      }
    }
    model.stepCounter.add((8L + levels * width / 2) * count);
  }

  private long units(int table, long[] amounts) {
    return resources[table] < 0 ? 0 : amounts[resources[table]] >> shifts[table];
  }

  private long bound(int from, int nodes) {
    long least = Long.MAX_VALUE;
    for (int table = 0; table < tableCount; table++) {
      least =
          Math.min(
              least,
              tables[table][from][
                  Math.min(levels - 1, nodes) * widths[table] + (int) units(table, room)]);
    }
    return least;
  }

  private void extend(int from, int depth, int nodes, long profit) {
    if (profit > best) {
      best = profit;
      chosenCount = depth;
      System.arraycopy(taken, 0, chosen, 0, depth);
    }
    for (int at = from;
        at < count && branches < mostBranches && profit + bound(at, nodes) > best;
        at++) {
      BinItem item = items[at];
      long gain = profits[at] - priceOf(item, nodes);
      branches++;
      if (gain > 0 && item.fitsIn(room, 0) && (depth == 0 || !item.mustAvoid(taken[depth - 1]))) {
        taken[depth] = item;
        take(item, 1);
        extend(following[at], depth + 1, nodes + item.nodes.length, profit + gain);
        take(item, -1);
      }
    }
  }

  private void take(BinItem item, int sign) {
    for (int resource = 0; resource < room.length; resource++) {
      room[resource] -= sign * item.need[resource];
    }
  }

  /** Returns the price of the pairs that an item makes, once some nodes are taken. */
  private long priceOf(BinItem item, int nodes) {
    long size = item.nodes.length;
    return pairPrice * (size * (nodesBefore + nodes) + size * (size - 1) / 2);
  }
}

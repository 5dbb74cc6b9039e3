package retile.solver.ojalgo;

import java.util.Arrays;
import retile.allocation.reduce.SharedPacking;
import retile.allocation.reduce.StepCounter;
import retile.solver.ojalgo.BinaryProgram.RowType;

/**
 * Crowding as a linear cost. Each tile has a base count, such that the nodes lie as evenly as they
 * could, and a column for each node above or below it. The cost is a constant plus the columns',
 * which rise with each step, so the relaxation is the convex hull of the pairs on each tile.
 */
final class CrowdingLevels {
  private final AssignmentColumns columns;
  private final int nodeCount;
  private final int[] most;
  private final int level;
  private final long least;

  CrowdingLevels(SharedPacking packing, AssignmentColumns columns, StepCounter stepCounter) {
    this.columns = columns;
    nodeCount = packing.nodeCount();
    most = new int[packing.tileCount()];
    for (int tile = 0; tile < most.length; tile++) {
      most[tile] = columns.placedNodes(tile) + nodesThatFit(tile, packing.resourceCount());
      stepCounter.add(8 + 16L * nodeCount * packing.resourceCount());
    }
    int even = 0;
    while (even < nodeCount && nodesAt(even + 1) <= nodeCount) {
      even++;
      stepCounter.add(most.length);
    }
    level = even;
    long sum = level * (nodeCount - nodesAt(level));
    for (int tile = 0; tile < most.length; tile++) {
      sum += SharedPacking.pairs(base(tile, level));
    }
    least = sum;
  }

  /** Returns the constant, which no solution's crowding is less than. */
  long least() {
    return least;
  }

  /**
   * Adds the columns and rows that keep crowding within a limit, and returns the row of the cost.
   */
  int addTo(BinaryProgram program, long limit) {
    RowBuilder cost = new RowBuilder();
    RowBuilder change = new RowBuilder();
    for (int tile = 0; tile < most.length; tile++) {
      addTile(program, tile, limit - least, cost, change);
    }
    change.addIfBinding(program, RowType.LINKING, nodeCount - nodesAt(level));
    change.times(-1).addIfBinding(program, RowType.IMPLICATION, nodesAt(level) - nodeCount);
    return cost.addTo(program, RowType.PACKING, limit - least);
  }

  /** Counts are of the open nodes. Steps that would cost more than is spare get no column. */
  private void addTile(
      BinaryProgram program, int tile, long spare, RowBuilder cost, RowBuilder change) {
    RowBuilder count = new RowBuilder();
    for (int column : columns.openOn(tile)) {
      count.plus(columns.nodes(column), column);
    }
    int placed = columns.placedNodes(tile);
    int base = base(tile, level);
    int low = base;
    int high = base;
    while (low > placed && excess(low - 1) - excess(base) <= spare) {
      low--;
    }
    while (high < most[tile] && excess(high + 1) - excess(base) <= spare) {
      high++;
    }
    RowBuilder balance = count.times(1);
    for (int step = low + 1; step <= high; step++) {
      // The tile has this many nodes if the column is 1 above the base, and 0 at or below it.
      int column = program.addColumn();
      int sign = step > base ? 1 : -1;
      int above = high - step + 1;
      int below = step - low;
      cost.plus(Math.abs(step - 1 - level), column);
      change.plus(sign, column);
      balance.plus(-sign, column);
      count
          .times(1)
          .plus((long) -sign * above, column)
          .addIfBinding(program, RowType.IMPLICATION, (sign > 0 ? step - 1 : high) - placed);
      count
          .times(-1)
          .plus((long) sign * below, column)
          .addIfBinding(program, RowType.IMPLICATION, placed - (sign > 0 ? low : step));
    }
    balance.addIfBinding(program, RowType.LINKING, base - placed);
    balance.times(-1).addIfBinding(program, RowType.IMPLICATION, placed - base);
  }

  private long excess(int count) {
    return SharedPacking.pairs(count) - (long) level * count;
  }

  private int base(int tile, int even) {
    return Math.max(columns.placedNodes(tile), Math.min(even, most[tile]));
  }

  private long nodesAt(int even) {
    long sum = 0;
    for (int tile = 0; tile < most.length; tile++) {
      sum += base(tile, even);
    }
    return sum;
  }

  /** Counts from the smallest, as if the nodes of an item could be taken one by one. */
  private int nodesThatFit(int tile, int resourceCount) {
    int total = 0;
    for (int column : columns.openOn(tile)) {
      total += columns.nodes(column);
    }
    long[] shares = new long[total];
    int fewest = total;
    for (int resource = 0; resource < resourceCount; resource++) {
      int next = 0;
      for (int column : columns.openOn(tile)) {
        Arrays.fill(
            shares,
            next,
            next + columns.nodes(column),
            columns.need(column, resource) / columns.nodes(column));
        next += columns.nodes(column);
      }
      Arrays.sort(shares);
      int count = 0;
      for (long left = columns.free(tile, resource);
          count < fewest && shares[count] <= left;
          count++) {
        left -= shares[count];
      }
      fewest = count;
    }
    return fewest;
  }
}

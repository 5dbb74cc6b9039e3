package retile.solver.ojalgo;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import retile.allocation.reduce.SharedPacking;
import retile.solver.ojalgo.BinaryProgram.RowType;

/**
 * Implied rows that let the limit on moves see a full tile before the search has chosen which item
 * leaves it. A tile has a column for "at least one item leaves its home here", one for "at least
 * two", and so on. What arrives on the tile sets them, and their sum is within the spare moves.
 */
final class EvictionLevels {
  /** Further levels would add more entries than they save nodes. */
  private static final int MAX_LEVELS = 4;

  private EvictionLevels() {}

  /** Adds the rows, given how many moves are allowed beyond what each item costs at home. */
  static void addTo(
      BinaryProgram program, SharedPacking packing, AssignmentColumns columns, long spare) {
    RowBuilder all = new RowBuilder();
    for (int tile = 0; tile < packing.tileCount(); tile++) {
      List<Integer> homes = new ArrayList<>();
      List<Integer> arrivals = new ArrayList<>();
      RowBuilder staying = new RowBuilder();
      for (int column : columns.openOn(tile)) {
        if (columns.home(columns.itemOf(column)) == column) {
          homes.add(column);
          staying.plus(-1, column);
        } else {
          arrivals.add(column);
        }
      }
      int[] levels = new int[(int) Math.min(spare + 1, Math.min(homes.size(), MAX_LEVELS))];
      for (int level = 0; level < levels.length; level++) {
        levels[level] = program.addColumn();
        all.plus(1, levels[level]);
        staying
            .times(1)
            .plus(level - homes.size(), levels[level])
            .addTo(program, RowType.IMPLICATION, level - homes.size());
      }
      for (int resource = 0; resource < packing.resourceCount() && levels.length > 0; resource++) {
        long[] needs = new long[homes.size()];
        RowBuilder arriving = new RowBuilder();
        for (int at = 0; at < needs.length; at++) {
          needs[at] = columns.need(homes.get(at), resource);
        }
        for (int column : arrivals) {
          arriving.plus(columns.need(column, resource), column);
        }
        addThresholds(program, arriving, columns.free(tile, resource), needs, levels);
      }
    }
    all.addIfBinding(program, RowType.IMPLICATION, spare);
  }

  /**
   * Unless a level is set, what arrives must fit once the largest items have left, one for each
   * level below.
   */
  private static void addThresholds(
      BinaryProgram program, RowBuilder arriving, long free, long[] needs, int[] levels) {
    Arrays.sort(needs);
    long staying = 0;
    for (long need : needs) {
      staying += need;
    }
    for (int level = 0; level < levels.length && staying > 0; level++) {
      if (arriving.largestSum() > free - staying) {
        arriving
            .times(1)
            .plus(-staying, levels[level])
            .addTo(program, RowType.IMPLICATION, free - staying);
      }
      staying -= needs[needs.length - 1 - level];
    }
  }
}

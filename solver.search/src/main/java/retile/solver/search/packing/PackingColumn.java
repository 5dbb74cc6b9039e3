package retile.solver.search.packing;

/** A 0/1 variable of the relaxation: its cost, its entries in the rows, and what it stands for. */
final class PackingColumn {
  /** The item of a column whose footprint any item of the class may take. */
  static final int ANY_ITEM = -1;

  /** The footprint of a column whose item takes one of its class's shared footprints. */
  static final int FROM_ITEM_CLASS = -1;

  final int item;
  final int footprint;
  final ItemClass itemClass;
  final int moves;
  final int[] rows;
  final long[] values;

  PackingColumn(
      int item, int footprint, ItemClass itemClass, int moves, int[] rows, long[] values) {
    this.item = item;
    this.footprint = footprint;
    this.itemClass = itemClass;
    this.moves = moves;
    this.rows = rows;
    this.values = values;
  }

  long dot(long[] byRow) {
    long sum = 0;
    for (int i = 0; i < rows.length; i++) {
      sum += values[i] * byRow[rows[i]];
    }
    return sum;
  }
}

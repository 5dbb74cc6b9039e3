package retile.solver.search.core;

import retile.api.solver.Reach;

/** A reach whose rows are kept once they have been walked. */
public final class ReachTable {
  private final SearchModel model;
  private final Reach reach;
  private final int[][] rows;

  ReachTable(SearchModel model, Reach reach) {
    this.model = model;
    this.reach = reach;
    model.countMemory(model.tileCount());
    rows = new int[model.tileCount()][];
  }

  /** Returns the tiles within reach of a tile, ascending; not a copy. */
  public int[] from(int tile) {
    int[] row = rows[tile];
    return row != null ? row : walk(tile);
  }

  private int[] walk(int tile) {
    rows[tile] = reach.from(tile);
    model.countMemory(4L + rows[tile].length);
    model.stepCounter().add(16L * rows[tile].length + rows.length / Long.SIZE);
    return rows[tile];
  }
}

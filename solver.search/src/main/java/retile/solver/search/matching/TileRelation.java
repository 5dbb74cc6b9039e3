package retile.solver.search.matching;

import java.util.BitSet;
import java.util.function.IntFunction;
import retile.solver.search.core.SearchModel;

/** For each tile, the set of tiles that a linked node may then take. Rows are made on first use. */
final class TileRelation {
  private static final int SAMPLES = 7;

  private final SearchModel model;
  private final IntFunction<int[]> source;
  private final int[][] lists;
  private final long[][] rows;
  private final int[] firstWords;

  /** Wraps a function that gives each tile's partners, ascending. */
  TileRelation(SearchModel model, IntFunction<int[]> source) {
    this.model = model;
    this.source = source;
    model.countMemory(3L * model.tileCount());
    model.stepCounter().add(model.tileCount());
    lists = new int[model.tileCount()][];
    rows = new long[model.tileCount()][];
    firstWords = new int[model.tileCount()];
  }

  /** Returns the relation of tiles with at least so many partners in common under this one. */
  TileRelation sharing(int least) {
    int[] paths = new int[model.tileCount()];
    return new TileRelation(
        model,
        tile -> {
          BitSet ends = new BitSet();
          int[] middles = partners(tile);
          for (int middle : middles) {
            int[] further = partners(middle);
            for (int end : further) {
              if (++paths[end] == least && end != tile) {
                ends.set(end);
              }
            }
            model.stepCounter().add(4L * further.length);
          }
          for (int middle : middles) {
            for (int end : partners(middle)) {
              paths[end] = 0;
            }
          }
          return ends.stream().toArray();
        });
  }

  /** Returns the mean number of partners of a few tiles spread over the region. */
  int typicalDegree() {
    int[] region = model.problem().region().stream().toArray();
    long sum = 0;
    for (int i = 0; i < SAMPLES && region.length > 0; i++) {
      sum += partners(region[(int) ((long) i * region.length / SAMPLES)]).length;
    }
    model.stepCounter().add(region.length);
    return (int) (sum / SAMPLES);
  }

  int[] partners(int tile) {
    if (lists[tile] == null) {
      lists[tile] = source.apply(tile);
      model.countMemory(4 + lists[tile].length);
    }
    return lists[tile];
  }

  /** Adds a tile's partners to a set, and returns the steps that took. */
  int addPartners(int tile, long[] set) {
    long[] row = rows[tile];
    if (row == null) {
      row = pack(tile);
    }
    int first = firstWords[tile];
    for (int word = 0; word < row.length; word++) {
      set[first + word] |= row[word];
    }
    return 2 + row.length;
  }

  /** Keeps only the words from the first partner to the last, which on a mesh are few. */
  private long[] pack(int tile) {
    int[] partners = partners(tile);
    int first = partners.length == 0 ? 0 : partners[0] / Long.SIZE;
    int end = partners.length == 0 ? 0 : partners[partners.length - 1] / Long.SIZE + 1;
    long[] row = new long[end - first];
    for (int partner : partners) {
      row[partner / Long.SIZE - first] |= 1L << partner;
    }
    model.countMemory(4 + 2L * row.length);
    firstWords[tile] = first;
    rows[tile] = row;
    return row;
  }
}

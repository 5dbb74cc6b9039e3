package retile.allocation.reduce;

import java.util.Arrays;
import java.util.IdentityHashMap;
import retile.api.solver.IndexedProblem;
import retile.api.solver.Reach;

/** The tiles within reach of each shared tile, which include the tile itself. */
final class SharedReaches {
  private final IdentityHashMap<Reach, int[][]> tables = new IdentityHashMap<>();
  private final IdentityHashMap<Reach, Long> pairCounts = new IdentityHashMap<>();
  private final ReachCache others;
  private final long regionSize;
  private final StepCounter stepCounter;

  SharedReaches(IndexedProblem problem, StepCounter stepCounter) {
    others = new ReachCache(problem, stepCounter);
    regionSize = problem.region().cardinality();
    this.stepCounter = stepCounter;
  }

  /** Returns, for each tile, those within reach, ascending. */
  int[][] of(Reach reach) {
    int[][] table = tables.get(reach);
    if (table == null) {
      table = others.of(reach).clone();
      for (int tile = 0; tile < table.length; tile++) {
        table[tile] = Arrays.copyOf(table[tile], table[tile].length + 1);
        table[tile][table[tile].length - 1] = tile;
        Arrays.sort(table[tile]);
        stepCounter.add(4L * table[tile].length);
      }
      tables.put(reach, table);
    }
    return table;
  }

  /** Returns whether any two tiles of the region are within reach, as on a switch. */
  boolean joinsAll(Reach reach) {
    return pairCount(reach) == regionSize * (regionSize - 1);
  }

  /** Returns whether no two tiles are within reach, as when no hop is allowed. */
  boolean joinsNone(Reach reach) {
    return pairCount(reach) == 0;
  }

  private long pairCount(Reach reach) {
    Long count = pairCounts.get(reach);
    if (count == null) {
      count = 0L;
      for (int[] tiles : others.of(reach)) {
        count += tiles.length;
      }
      pairCounts.put(reach, count);
    }
    return count;
  }
}

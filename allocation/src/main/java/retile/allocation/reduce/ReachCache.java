package retile.allocation.reduce;

import java.util.BitSet;
import java.util.IdentityHashMap;
import retile.api.solver.IndexedProblem;
import retile.api.solver.Reach;

/**
 * Caches the tiles within reach of each tile, since the problem searches for them on every call.
 */
final class ReachCache {
  /** At 4 bytes each, the entries take 16 MB. */
  private static final long MAX_ENTRIES = 4_000_000;

  private final IdentityHashMap<Reach, int[][]> tables = new IdentityHashMap<>();
  private final IndexedProblem problem;
  private final StepCounter stepCounter;
  private long entries;

  ReachCache(IndexedProblem problem, StepCounter stepCounter) {
    this.problem = problem;
    this.stepCounter = stepCounter;
  }

  /** Returns, for each tile, the others within reach, ascending. */
  int[][] of(Reach reach) {
    int[][] table = tables.get(reach);
    if (table == null) {
      table = new int[problem.tileCount()][0];
      BitSet region = problem.region();
      for (int tile = region.nextSetBit(0); tile >= 0; tile = region.nextSetBit(tile + 1)) {
        table[tile] = reach.from(tile);
        stepCounter.add(table.length / 8 + 16L * table[tile].length);
        entries += table[tile].length;
        if (entries > MAX_ENTRIES) {
          throw new SolveAbortedException("too many pairs of tiles are within reach");
        }
      }
      tables.put(reach, table);
    }
    return table;
  }
}

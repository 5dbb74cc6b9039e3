package retile.solver.search.sharing;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import retile.api.sharing.SharedProblem;
import retile.api.solver.IndexedInstance;

/**
 * The open instances of an apart group need as many tiles, and those of a spread group as many
 * zones.
 */
final class DistinctPlacesBound {
  private final BinState state;
  private final BinModel model;
  private final long[][] domains;

  /**
   * For each apart group and then each spread group, its open instances and the tiles that they can
   * take.
   */
  private final int[] sizes;

  private final long[][] tiles;
  private final boolean[] counted;

  DistinctPlacesBound(BinState state, long[][] domains) {
    this.state = state;
    this.domains = domains;
    model = state.model;
    sizes = new int[model.apartGroupCount + model.spreadGroupCount];
    tiles = new long[sizes.length][model.hosts.length];
    counted = new boolean[state.openItems.length];
  }

  /** Returns an open item of a group that has too few places, if there is one. */
  @Nullable BinItem itemWithoutPlace() {
    for (int at = 0; at < state.openCount; at++) {
      BinItem item = state.open[at];
      if (item.apartGroup != SharedProblem.NOT_APART && !counted[item.instance]) {
        counted[item.instance] = true;
        count(item, item.apartGroup);
        if (item.spreadGroup != IndexedInstance.NOT_SPREAD) {
          count(item, model.apartGroupCount + item.spreadGroup);
        }
      }
    }
    BinItem found = null;
    for (int at = 0; at < state.openCount; at++) {
      BinItem item = state.open[at];
      counted[item.instance] = false;
      if (item.apartGroup != SharedProblem.NOT_APART && checkAndClear(item.apartGroup)) {
        found = item;
      }
      if (item.spreadGroup != IndexedInstance.NOT_SPREAD
          && checkAndClear(model.apartGroupCount + item.spreadGroup)) {
        found = item;
      }
    }
    return found;
  }

  private void count(BinItem item, int group) {
    sizes[group]++;
    TileSets.add(tiles[group], domains[item.index]);
  }

  /** Returns whether a group has too few places, and forgets it. */
  private boolean checkAndClear(int group) {
    if (sizes[group] == 0) {
      return false;
    }
    boolean tooFew =
        sizes[group]
            > (group < model.apartGroupCount
                ? TileSets.size(tiles[group])
                : zonesToCover(tiles[group], sizes[group]));
    sizes[group] = 0;
    Arrays.fill(tiles[group], 0);
    return tooFew;
  }

  /** Covers tiles with zones, up to a number. A tile in no zone is a zone of its own. */
  private int zonesToCover(long[] uncovered, int enough) {
    int zones = 0;
    for (int tile = TileSets.next(uncovered, 0);
        tile >= 0 && zones < enough;
        tile = TileSets.next(uncovered, tile + 1)) {
      zones++;
      if (model.zonesOf[tile].length > 0) {
        TileSets.remove(uncovered, model.zoneTiles[model.zonesOf[tile][0]]);
      }
      model.stepCounter.add(4L + uncovered.length);
    }
    return zones;
  }
}

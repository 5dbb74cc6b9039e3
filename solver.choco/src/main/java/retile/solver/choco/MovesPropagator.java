package retile.solver.choco;

import static retile.allocation.reduce.SharedItem.NO_HOME;

import java.util.Arrays;
import org.chocosolver.solver.constraints.PropagatorPriority;
import org.chocosolver.solver.exception.ContradictionException;
import org.chocosolver.solver.variables.IntVar;
import org.chocosolver.util.tools.ArrayUtils;
import org.jspecify.annotations.Nullable;
import retile.allocation.reduce.SharedItem;
import retile.allocation.reduce.SharedPacking;
import retile.api.solver.IndexedInstance;

/**
 * Keeps the moves at or under a variable. Beside what each item costs at best, the bound counts the
 * items that must leave each {@linkplain SharedItem#home home} for the rest to fit, and a choice is
 * removed if it would push out too many more.
 */
final class MovesPropagator extends FixpointPropagator {

  private final SharedPacking packing;
  private final DomainSnapshot contents;
  private final IntVar total;
  private final int[] homes;
  private final int[] leastMoves;

  /** For each resource, the items by descending need. */
  private final int[][] descending;

  /** For each tile and resource, the needs of the items at home there, descending. */
  private final long[][][] needsAtHome;

  private final int[] itemsAtHome;
  private final int[] evictions;

  MovesPropagator(SharedPacking packing, IntVar[] tiles, IntVar total, DomainSnapshot contents) {
    super(ArrayUtils.concat(tiles, total), PropagatorPriority.LINEAR);
    this.packing = packing;
    this.contents = contents;
    this.total = total;
    homes = new int[tiles.length];
    leastMoves = new int[tiles.length];
    itemsAtHome = new int[packing.tileCount()];
    evictions = new int[itemsAtHome.length];
    descending = new int[packing.resourceCount()][tiles.length];
    Integer[] order = new Integer[tiles.length];
    for (int item = 0; item < order.length; item++) {
      order[item] = item;
      for (int tile : packing.items().get(item).previous()) {
        if (tile != IndexedInstance.GONE) {
          itemsAtHome[tile]++;
        }
      }
    }
    needsAtHome = new long[itemsAtHome.length][][];
    for (int tile = 0; tile < itemsAtHome.length; tile++) {
      needsAtHome[tile] = new long[descending.length][itemsAtHome[tile]];
    }
    for (int index = 0; index < descending.length; index++) {
      int resource = index;
      Arrays.sort(
          order, (first, second) -> Long.compare(need(second, resource), need(first, resource)));
      for (int at = 0; at < order.length; at++) {
        descending[resource][at] = order[at];
      }
    }
  }

  /** Returns 2 for an open item with no home, 1 if its home is overfull, and otherwise 0. */
  int urgency(int item) {
    return homes[item] == NO_HOME ? 2 : Math.min(1, evictions[homes[item]]);
  }

  @Override
  boolean filter() throws ContradictionException {
    int least = settle();
    total.updateLowerBound(least, this);
    int spare = total.getUB() - least;
    boolean changed = false;
    for (int item = 0; item < homes.length; item++) {
      SharedItem open = packing.items().get(item);
      int home = homes[item];
      // Leaving an overfull home may be one of the moves that are counted already.
      int counted = leastMoves[item] + (home != NO_HOME && evictions[home] > 0 ? 1 : 0);
      for (int at = 0; at < contents.sizes[item]; at++) {
        int tile = contents.domains[item][at];
        if (tile != home
            && open.moves(tile) - counted + evictions(tile, open) - evictions[tile] > spare) {
          changed |= vars[item].removeValue(tile, this);
        }
      }
    }
    return changed;
  }

  /** Puts each open item in its home, and returns a lower bound on the moves. */
  int settle() {
    contents.read();
    int least = 0;
    for (int item = 0; item < homes.length; item++) {
      findHome(item);
      least += leastMoves[item];
      if (homes[item] != NO_HOME) {
        packing.items().get(item).takeFrom(contents.free[homes[item]]);
      }
    }
    for (int resource = 0; resource < descending.length; resource++) {
      Arrays.fill(itemsAtHome, 0);
      for (int item : descending[resource]) {
        if (homes[item] != NO_HOME) {
          needsAtHome[homes[item]][resource][itemsAtHome[homes[item]]++] = need(item, resource);
        }
      }
    }
    for (int tile = 0; tile < evictions.length; tile++) {
      evictions[tile] = evictions(tile, null);
      least += evictions[tile];
    }
    return least;
  }

  private void findHome(int item) {
    SharedItem rules = packing.items().get(item);
    IntVar tile = vars[item];
    homes[item] = contents.sizes[item] == 0 ? NO_HOME : rules.home(tile::contains);
    leastMoves[item] = rules.moves(homes[item] == NO_HOME ? tile.getLB() : homes[item]);
    // With no home, an item of several nodes may have two tiles where it moves equally little.
    for (int at = 1;
        homes[item] == NO_HOME && rules.previous().length > 1 && at < contents.sizes[item];
        at++) {
      leastMoves[item] = Math.min(leastMoves[item], rules.moves(contents.domains[item][at]));
    }
  }

  /** Returns how many items must leave a home at least, with or without one that arrives. */
  private int evictions(int tile, @Nullable SharedItem arriving) {
    int most = 0;
    for (int resource = 0; resource < descending.length; resource++) {
      long lacking =
          (arriving == null ? 0 : arriving.need()[resource]) - contents.free[tile][resource];
      int count = 0;
      while (lacking > 0 && count < itemsAtHome[tile]) {
        lacking -= needsAtHome[tile][resource][count++];
      }
      most = Math.max(most, count);
    }
    return most;
  }

  private long need(int item, int resource) {
    return packing.items().get(item).need()[resource];
  }
}

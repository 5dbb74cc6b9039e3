package retile.solver.search.sharing;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import retile.api.sharing.SharedProblem;

/** Finds tiles, and open items, that could swap places in any solution from here on. */
final class BinSymmetry {
  private final BinState state;
  private final BinModel model;
  private final BinDomains domains;

  /** An item that a caller confines to some tiles. No other item can take its place. */
  @Nullable BinItem confined;

  BinSymmetry(BinState state, BinDomains domains) {
    this.state = state;
    this.domains = domains;
    model = state.model;
  }

  /** Returns whether two tiles could swap all the open items that they get. */
  boolean areEqual(int first, int second) {
    int count = model.resourceCount;
    if (!Arrays.equals(
            state.free,
            first * count,
            (first + 1) * count,
            state.free,
            second * count,
            (second + 1) * count)
        || (domains.isLimited(BinCriterion.CROWDING) && state.nodes[first] != state.nodes[second])
        || domains.evictions > 0
        || !Arrays.equals(model.zonesOf[first], model.zonesOf[second])) {
      return false;
    }
    for (int at = 0; at < state.openCount; at++) {
      model.stepCounter.add(8);
      BinItem item = state.open[at];
      boolean possible = TileSets.has(domains.domains[item.index], first);
      if (possible != TileSets.has(domains.domains[item.index], second)
          || (possible && tellsApart(item, first, second))) {
        return false;
      }
    }
    return true;
  }

  /**
   * Returns whether an item is linked to one that is not fixed. No two of its tiles are then equal.
   */
  boolean hasLooseLink(BinItem item) {
    for (BinItem.ItemLink link : item.links) {
      if (state.status[link.other().index] != BinState.ItemStatus.FIXED) {
        return true;
      }
    }
    return false;
  }

  private boolean tellsApart(BinItem item, int first, int second) {
    return hasLooseLink(item)
        || state.moves(item, first) != state.moves(item, second)
        || (item.hasDistance
            && domains.isLimited(BinCriterion.DISTANCE)
            && model.search.distance(first) != model.search.distance(second));
  }

  /**
   * Returns whether two open items could swap tiles, alone or with the rest of their instances. A
   * swap may put an evicted item back on its tile, but then the plan had not the fewest moves.
   */
  boolean areEqual(BinItem first, BinItem second) {
    if (!first.resembles(second) || !movesAnywhere(first) || !movesAnywhere(second)) {
      return false;
    }
    boolean unlinked = first.links.isEmpty() && second.links.isEmpty();
    if (unlinked
        && (first.instance == second.instance || first.apartGroup == SharedProblem.NOT_APART)) {
      return true;
    }
    return model.firstEqual[first.instance] == model.firstEqual[second.instance]
        && (unlinked || first.nodes[0] == second.nodes[0])
        && isWhollyOpen(first.instance)
        && isWhollyOpen(second.instance);
  }

  private boolean isWhollyOpen(int instance) {
    boolean open = state.openItems[instance] == model.itemCount(instance);
    for (int item = model.firstItem[instance];
        open && item < model.firstItem[instance + 1];
        item++) {
      open = movesAnywhere(model.items[item]);
    }
    return open;
  }

  /** Returns whether an item is not confined, and every tile left to it costs the same moves. */
  private boolean movesAnywhere(BinItem item) {
    if (item == confined) {
      return false;
    }
    for (int tile : state.previous(item)) {
      if (tile >= 0 && TileSets.has(domains.domains[item.index], tile)) {
        return false;
      }
    }
    return true;
  }
}

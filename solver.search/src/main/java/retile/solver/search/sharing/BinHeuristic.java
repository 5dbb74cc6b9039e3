package retile.solver.search.sharing;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Chooses the item to place next, and the order of its tiles. */
final class BinHeuristic {

  private static final int TILE_BITS = 16;
  private static final double LEAST_DOUBT = 0.02;

  private final BinState state;
  private final BinModel model;
  private final BinDomains domains;
  private final SplittableRandom random = new SplittableRandom(1);

  private final ItemSizes sizes;
  private final double[] failures;
  private boolean varied;
  private @Nullable ConfigurationBound guide;

  BinHeuristic(BinState state, BinDomains domains) {
    this.state = state;
    this.domains = domains;
    model = state.model;
    sizes = new ItemSizes(state);
    failures = new double[model.items.length];
  }

  /** Sets whether chance has a part in the order of tiles, so that a restart goes another way. */
  void vary(boolean byChance) {
    varied = byChance;
  }

  /** Sets the relaxation whose latest mixture guides the next choices; null for none. */
  void follow(@Nullable ConfigurationBound relaxation) {
    guide = relaxation;
  }

  /** Returns whether to try first to leave a staying item where it is. */
  boolean prefersToStay(BinItem item) {
    if (guide != null) {
      return guide.share(item, state.tiles[item.index]) > 0.5;
    }
    // An item that fits nowhere else would have to evict others in its turn.
    model.stepCounter.add(2L * model.tileCount);
    for (int tile = 0; tile < model.tileCount; tile++) {
      if (TileSets.has(item.allowed, tile) && item.fitsIn(state.free, tile * model.resourceCount)) {
        return false;
      }
    }
    return true;
  }

  /** Returns how far the mixture is from having an item on one tile. */
  private double doubt(ConfigurationBound mixture, BinItem item) {
    double most = 0;
    for (int tile = 0; tile < model.tileCount; tile++) {
      most = Math.max(most, mixture.share(item, tile));
    }
    return Math.max(0, 1 - most);
  }

  /** Makes an item that had a part in a failure come earlier. */
  void blame(@Nullable BinItem item) {
    if (item != null) {
      failures[item.index]++;
    }
  }

  /**
   * Returns an item that has one tile left, or one that must evict, or else the largest for the
   * tiles that it has. Items that the mixture splits between tiles come earlier.
   */
  BinItem nextItem() {
    BinItem best = state.open[0];
    double bestScore = -1;
    for (int at = 0; at < state.openCount; at++) {
      BinItem item = state.open[at];
      int tiles = TileSets.size(domains.domains[item.index]);
      double score = sizes.ofItems[item.index] * Math.sqrt(1 + failures[item.index]) / tiles;
      if (guide != null) {
        score *= LEAST_DOUBT + doubt(guide, item);
      }
      if (tiles == 1) {
        score *= 1e6;
      }
      if (domains.evictions > 0
          && !TileSets.intersect(domains.domains[item.index], state.freeFor[item.index])) {
        score *= 1e3;
      }
      if (score > bestScore || (score == bestScore && item.index < best.index)) {
        best = item;
        bestScore = score;
      }
    }
    model.stepCounter.add((guide == null ? 4L : 4L + model.tileCount) * state.openCount);
    return best;
  }

  /** Returns an item's tiles: the cheapest first, and of those the emptiest. */
  int[] tilesInOrder(BinItem item) {
    long[] domain = domains.domains[item.index];
    long[] keys = new long[TileSets.size(domain)];
    for (int at = 0, tile = -1; at < keys.length; at++) {
      tile = TileSets.next(domain, tile + 1);
      double rank =
          100.0
              * (state.moves(item, tile) + (TileSets.has(state.freeFor[item.index], tile) ? 0 : 1));
      rank += domains.isLimited(BinCriterion.CROWDING) ? 0.1 * state.nodes[tile] : 0;
      rank -= guide == null ? 0 : 1000 * guide.share(item, tile);
      rank += 10 * sizes.lacking(item, state.free, tile * model.resourceCount);
      rank -= sizes.of(state.free, tile * model.resourceCount);
      rank += varied ? random.nextDouble() : 0;
      keys[at] = (long) (rank * 1024) << TILE_BITS | tile;
    }
    Arrays.sort(keys);
    int[] tiles = new int[keys.length];
    for (int at = 0; at < keys.length; at++) {
      tiles[at] = (int) (keys[at] & (1 << TILE_BITS) - 1);
    }
    model.stepCounter.add(32L * keys.length);
    return tiles;
  }
}

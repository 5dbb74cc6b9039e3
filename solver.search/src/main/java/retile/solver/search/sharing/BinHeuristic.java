package retile.solver.search.sharing;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Chooses the item to place next, and the order of its tiles. */
final class BinHeuristic {
  private static final double SIZE_OF_ANY_ITEM = 0.02;
  private static final int TILE_BITS = 16;

  private final BinState state;
  private final BinModel model;
  private final BinDomains domains;
  private final SplittableRandom random = new SplittableRandom(1);

  /** For each resource, what one unit adds to a size: more if the resource is scarce. */
  private final double[] prices;

  private final double[] sizes;
  private final double[] failures;
  private boolean varied;

  BinHeuristic(BinState state, BinDomains domains) {
    this.state = state;
    this.domains = domains;
    model = state.model;
    prices = new double[model.resourceCount];
    sizes = new double[model.items.length];
    failures = new double[sizes.length];
    int hosts = TileSets.size(model.hosts);
    for (int resource = 0; resource < prices.length; resource++) {
      double capacity = 1;
      double need = 0;
      for (int tile = 0; tile < model.tileCount; tile++) {
        capacity +=
            TileSets.has(model.hosts, tile)
                ? (double) model.capacity[tile * prices.length + resource]
                : 0;
      }
      for (BinItem item : model.items) {
        need +=
            state.status[item.index] == BinState.ItemStatus.ABSENT
                ? 0
                : (double) item.need[resource];
      }
      prices[resource] = hosts / capacity * (need / capacity) * (need / capacity);
    }
    for (BinItem item : model.items) {
      sizes[item.index] = SIZE_OF_ANY_ITEM * item.nodes.length + priceOf(item.need, 0);
    }
  }

  /** Sets whether chance has a part in the order of tiles, so that a restart goes another way. */
  void vary(boolean byChance) {
    varied = byChance;
  }

  /** Makes an item that had a part in a failure come earlier. */
  void blame(@Nullable BinItem item) {
    if (item != null) {
      failures[item.index]++;
    }
  }

  /** Returns an item that has one tile left, or else the largest for the tiles that it has. */
  BinItem nextItem() {
    BinItem best = state.open[0];
    double bestScore = -1;
    for (int at = 0; at < state.openCount; at++) {
      BinItem item = state.open[at];
      int tiles = TileSets.size(domains.domains[item.index]);
      double score = sizes[item.index] * Math.pow(1 + failures[item.index], W) / Math.pow(tiles, D);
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
    return best;
  }

  static final double W = Double.parseDouble(System.getProperty("W", "0.2"));
  static final double D = Double.parseDouble(System.getProperty("D", "1"));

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
      rank -= priceOf(state.free, tile * prices.length);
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

  private double priceOf(long[] amounts, int offset) {
    double price = 0;
    for (int resource = 0; resource < prices.length; resource++) {
      price += prices[resource] * (double) amounts[offset + resource];
    }
    return price;
  }
}

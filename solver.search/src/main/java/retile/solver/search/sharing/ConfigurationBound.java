package retile.solver.search.sharing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import retile.api.sharing.SharedProblem;

/**
 * The configuration relaxation of bin packing (Gilmore and Gomory): each tile takes a mixture of
 * sets of items that fit it, so that every item is covered and the criteria keep their limits.
 * Links and zones count only through the domains. Sets are generated as they are needed.
 *
 * <p>The simplex only proposes prices. A state is refuted when, in whole numbers, the items are
 * worth more at those prices than the best sets of all tiles together.
 */
final class ConfigurationBound {
  private static final int MOST_ROWS = 200;
  private static final int MOST_COLUMNS = 3000;
  private static final int MOST_ROUNDS = 400;
  private static final int QUICK_BRANCHES = 500;
  private static final int MOST_BRANCHES = 200_000;
  private static final int CRITERIA = BinCriterion.values().length;

  /** Prices are multiples of one over this. With the next two, no sum can overflow. */
  private static final double PRICE_SCALE = 1 << 22;

  private static final double HIGHEST_PRICE = 64;
  private static final long HIGHEST_LIMIT = 1 << 24;
  private static final double SMOOTHING = 0.5;

  /** A set of items on a tile. Its first rows are those of the items. */
  private static final class TileConfiguration extends CoveringSimplex.CoveringColumn {
    final int tile;
    final int itemCount;

    TileConfiguration(int tile, int itemCount) {
      super(new int[itemCount + 1 + CRITERIA], new double[itemCount + 1 + CRITERIA]);
      this.tile = tile;
      this.itemCount = itemCount;
    }
  }

  private final BinState state;
  private final BinModel model;
  private final BinDomains domains;

  /** The items that have a row, by apart group. */
  private final BinItem[] items;

  /** The others. The bound applies only while they cannot leave their previous tiles. */
  private final List<BinItem> settled = new ArrayList<>();

  private final int[] rowOf;
  private final int firstLimitRow;
  private final CoveringSimplex simplex;
  private final TileKnapsack knapsack;
  private final List<TileConfiguration> pool = new ArrayList<>();
  private final List<TileConfiguration> usable = new ArrayList<>();
  private final long[] limits = {-1, -1, -1};
  private final long[] prices;
  private final double[] centre;

  /** For each row of an item and each tile, whether it may be there, and how much of it is. */
  private final boolean[][] possible;

  private final double[][] shares;

  /** The profit of the latest round that the knapsacks had no time to find or to rule out. */
  private long doubtfulProfit;

  private ConfigurationBound(BinDomains domains, BinState state, List<BinItem> loose) {
    this.state = state;
    this.domains = domains;
    model = state.model;
    items = largestGroupsFirst(loose);
    rowOf = new int[model.items.length];
    Arrays.fill(rowOf, -1);
    for (int row = 0; row < items.length; row++) {
      rowOf[items[row].index] = row;
    }
    for (BinItem item : model.items) {
      if (rowOf[item.index] < 0 && state.status[item.index] != BinState.ItemStatus.ABSENT) {
        settled.add(item);
      }
    }
    firstLimitRow = items.length + model.tileCount;
    simplex = new CoveringSimplex(items.length, firstLimitRow + CRITERIA, model.stepCounter);
    knapsack = new TileKnapsack(model, items.length);
    prices = new long[firstLimitRow + CRITERIA];
    centre = new double[prices.length];
    possible = new boolean[items.length][model.tileCount];
    shares = new double[items.length][model.tileCount];
  }

  /**
   * Gives a row to every item, or else to those that cannot stay; null if even those are too many.
   */
  static @Nullable ConfigurationBound of(BinState state, BinDomains domains) {
    List<BinItem> all = new ArrayList<>();
    List<BinItem> homeless = new ArrayList<>();
    for (BinItem item : state.model.items) {
      if (state.status[item.index] != BinState.ItemStatus.ABSENT) {
        all.add(item);
        if (!state.hasHome(item)) {
          homeless.add(item);
        }
      }
    }
    int most = MOST_ROWS - state.model.tileCount;
    return homeless.size() > most
        ? null
        : new ConfigurationBound(domains, state, all.size() > most ? homeless : all);
  }

  /** The knapsack needs each apart group together, and prunes most if large items come first. */
  private BinItem[] largestGroupsFirst(List<BinItem> loose) {
    double[] sizes = new ItemSizes(state).ofItems;
    double[] ofGroups = new double[model.apartGroupCount];
    for (BinItem item : loose) {
      if (item.apartGroup != SharedProblem.NOT_APART) {
        ofGroups[item.apartGroup] = sizes[item.index];
      }
    }
    loose.sort(
        Comparator.comparingDouble(
                (BinItem item) ->
                    item.apartGroup == SharedProblem.NOT_APART
                        ? -sizes[item.index]
                        : -ofGroups[item.apartGroup])
            .thenComparingInt(item -> item.apartGroup));
    return loose.toArray(new BinItem[0]);
  }

  /** Returns whether the bound can judge the state, whose domains are up to date. */
  boolean applies() {
    model.stepCounter.add(2L * settled.size());
    for (BinItem item : settled) {
      if (domains.evictions > 0 || state.tiles[item.index] != state.previous(item)[0]) {
        return false;
      }
    }
    return true;
  }

  /** Returns how much of an item the latest mixture has on a tile. */
  double share(BinItem item, int tile) {
    return rowOf[item.index] < 0 ? 1 : shares[rowOf[item.index]][tile];
  }

  /** Returns true only if the state has no solution within the limits. */
  boolean refutes() {
    readLimits();
    readDomains();
    for (CoveringSimplex.CoveringColumn column : simplex.basis) {
      if (column instanceof TileConfiguration set) {
        set.cost = misplaced(set);
      }
    }
    if (simplex.shortfall() > CoveringSimplex.TOLERANCE && generateColumns()) {
      return true;
    }
    for (double[] ofItem : shares) {
      Arrays.fill(ofItem, 0);
    }
    for (int row = 0; row < simplex.basis.length; row++) {
      if (simplex.basis[row] instanceof TileConfiguration set) {
        for (int at = 0; at < set.itemCount; at++) {
          shares[set.rows[at]][set.tile] += simplex.weights[row];
        }
      }
    }
    return false;
  }

  private void readLimits() {
    boolean changed = false;
    for (BinCriterion criterion : BinCriterion.values()) {
      long limit = domains.limit(criterion);
      for (BinItem item : settled) {
        limit -=
            criterion == BinCriterion.DISTANCE ? model.distance(item, state.tiles[item.index]) : 0;
      }
      limit = Math.min(limit, HIGHEST_LIMIT);
      changed |= limit != limits[criterion.index];
      limits[criterion.index] = limit;
    }
    if (changed) {
      double[] rightSides = new double[prices.length];
      Arrays.fill(rightSides, 1);
      for (int at = 0; at < CRITERIA; at++) {
        rightSides[firstLimitRow + at] = (double) limits[at];
      }
      int[] nodes = settledNodes();
      for (int count : nodes) {
        rightSides[firstLimitRow + BinCriterion.CROWDING.index] -=
            (double) CrowdingBound.pairs(count);
      }
      simplex.restart(rightSides);
    }
  }

  private int[] settledNodes() {
    int[] nodes = new int[model.tileCount];
    for (BinItem item : settled) {
      nodes[state.tiles[item.index]] += item.nodes.length;
    }
    return nodes;
  }

  private void readDomains() {
    for (int row = 0; row < items.length; row++) {
      BinItem item = items[row];
      BinState.ItemStatus status = state.status[item.index];
      if (status == BinState.ItemStatus.OPEN) {
        for (int tile = 0; tile < model.tileCount; tile++) {
          possible[row][tile] = TileSets.has(domains.domains[item.index], tile);
        }
      } else if (isPinned(item)) {
        Arrays.fill(possible[row], false);
        possible[row][state.tiles[item.index]] = true;
      } else {
        for (int tile = 0; tile < model.tileCount; tile++) {
          possible[row][tile] = state.hasRoom(item, tile);
        }
      }
    }
    model.stepCounter.add(6L * items.length * model.tileCount);
  }

  private boolean isPinned(BinItem item) {
    return state.status[item.index] == BinState.ItemStatus.FIXED
        || (state.status[item.index] == BinState.ItemStatus.STAYING && domains.evictions == 0);
  }

  private int misplaced(TileConfiguration set) {
    int count = 0;
    for (int at = 0; at < set.itemCount; at++) {
      count += possible[set.rows[at]][set.tile] ? 0 : 1;
    }
    return count;
  }

  /**
   * Adds sets until a mixture fits or none would help. Returns whether some prices refuted the
   * state.
   */
  private boolean generateColumns() {
    if (pool.size() > MOST_COLUMNS) {
      pool.subList(0, pool.size() - MOST_COLUMNS / 2).clear();
    }
    usable.clear();
    for (TileConfiguration set : pool) {
      set.cost = misplaced(set);
      if (set.cost == 0) {
        usable.add(set);
      }
    }
    model.stepCounter.add(12L * pool.size());
    double smoothing = 0;
    for (int round = 0;
        round < MOST_ROUNDS && simplex.solve(usable) > CoveringSimplex.TOLERANCE;
        round++) {
      // The duals swing from round to round. Their running mean finds better sets (Wentges).
      for (int row = 0; row < prices.length; row++) {
        double dual = row < items.length ? simplex.duals[row] : -simplex.duals[row];
        centre[row] =
            smoothing * centre[row]
                + (1 - smoothing) * (dual > 0 ? Math.min(dual, HIGHEST_PRICE) : 0);
        prices[row] =
            row >= firstLimitRow && limits[row - firstLimitRow] == HIGHEST_LIMIT
                ? 0
                : Math.round(centre[row] * PRICE_SCALE);
      }
      int known = usable.size();
      long worth = uncoveredWorth(QUICK_BRANCHES);
      if (worth <= 0
          && doubtfulProfit > 0
          && (usable.size() == known || worth + doubtfulProfit > 0)) {
        worth = uncoveredWorth(MOST_BRANCHES);
      }
      if (worth > 0) {
        return true;
      }
      if (usable.size() == known && smoothing == 0) {
        return false;
      }
      smoothing = usable.size() == known ? 0 : SMOOTHING;
    }
    return false;
  }

  /** Returns by how much the items' worth exceeds what the tiles can take and the limits allow. */
  private long uncoveredWorth(int branches) {
    doubtfulProfit = 0;
    long pairPrice = priceOf(BinCriterion.CROWDING);
    long worth = 0;
    for (int at = 0; at < CRITERIA; at++) {
      worth -= prices[firstLimitRow + at] * limits[at];
    }
    for (int row = 0; row < items.length; row++) {
      worth += prices[row];
    }
    long[] room = domains.evictions == 0 ? state.free : state.room;
    int[] nodes = domains.evictions == 0 ? state.nodes : state.fixedNodes;
    List<BinItem> set = new ArrayList<>();
    for (int tile = 0; tile < model.tileCount; tile++) {
      set.clear();
      knapsack.start(room, tile, nodes[tile], pairPrice);
      for (int row = 0; row < items.length; row++) {
        BinItem item = items[row];
        if (possible[row][tile]) {
          long profit =
              prices[row]
                  - priceOf(BinCriterion.MOVES) * state.moves(item, tile)
                  - priceOf(BinCriterion.DISTANCE) * model.distance(item, tile);
          if (isPinned(item)) {
            worth -= profit;
            set.add(item);
          } else {
            knapsack.offer(item, profit);
          }
        }
      }
      long most = knapsack.solve(branches);
      doubtfulProfit += most - knapsack.best;
      worth += pairPrice * CrowdingBound.pairs(nodes[tile]) - most;
      int endNodes = nodes[tile];
      for (int at = 0; at < knapsack.chosenCount; at++) {
        set.add(knapsack.chosen[at]);
        endNodes += knapsack.chosen[at].nodes.length;
      }
      addIfImproving(tile, set, endNodes);
      model.stepCounter.add(64 + 6L * items.length);
    }
    return worth;
  }

  private void addIfImproving(int tile, List<BinItem> members, int nodes) {
    TileConfiguration set = new TileConfiguration(tile, members.size());
    Arrays.fill(set.values, 0, members.size() + 1, 1);
    set.rows[members.size()] = items.length + tile;
    int costs = members.size() + 1;
    int settledNodes = nodes;
    for (int at = 0; at < CRITERIA; at++) {
      set.rows[costs + at] = firstLimitRow + at;
    }
    for (int at = 0; at < members.size(); at++) {
      BinItem item = members.get(at);
      set.rows[at] = rowOf[item.index];
      settledNodes -= item.nodes.length;
      set.values[costs + BinCriterion.MOVES.index] += state.moves(item, tile);
      set.values[costs + BinCriterion.DISTANCE.index] += (double) model.distance(item, tile);
    }
    set.values[costs + BinCriterion.CROWDING.index] =
        (double) (CrowdingBound.pairs(nodes) - CrowdingBound.pairs(settledNodes));
    if (simplex.reducedCost(set) < -CoveringSimplex.TOLERANCE) {
      pool.add(set);
      usable.add(set);
    }
  }

  private long priceOf(BinCriterion criterion) {
    return prices[firstLimitRow + criterion.index];
  }
}

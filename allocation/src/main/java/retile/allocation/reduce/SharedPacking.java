package retile.allocation.reduce;

import java.util.Arrays;
import java.util.List;

/**
 * The problem of running a given set of instances on shared tiles: take a tile for each item,
 * within the capacities, so that every link and separation holds. The items are in the order in
 * which the last criterion reads them. Its arrays are shared and must not be changed.
 *
 * @param items the decisions; each has at least one tile
 * @param links the constraints between items of one instance, in both directions
 * @param separations the instances that keep apart
 * @param capacities for each tile, its amount of each resource
 * @param distances for each tile, what an allocator costs there, less the least such cost
 * @param instanceCount the number of instances, running or not
 */
@SuppressWarnings("ArrayRecordComponent") // Read in the innermost loops, and never compared.
public record SharedPacking(
    List<SharedItem> items,
    List<BinaryConstraint> links,
    List<SeparationRule> separations,
    long[][] capacities,
    long[] distances,
    int instanceCount)
    implements PlanEncoding {
  /** Sums of amounts up to this fit an int, and a simplex can tell them apart. */
  private static final long MAX_COARSE_AMOUNT = 1 << 14;

  /** The size of an item that needs nothing. */
  private static final double LEAST_SIZE = 0.05;

  /** Returns the number of tiles, usable or not. */
  public int tileCount() {
    return capacities.length;
  }

  /** Returns the number of resources. */
  public int resourceCount() {
    return capacities[0].length;
  }

  /** Returns the number of nodes in all items. */
  public int nodeCount() {
    int count = 0;
    for (SharedItem item : items) {
      count += item.nodes().length;
    }
    return count;
  }

  /** Returns a copy of the capacities. */
  public long[][] emptyTiles() {
    long[][] free = new long[capacities.length][];
    for (int tile = 0; tile < free.length; tile++) {
      free[tile] = capacities[tile].clone();
    }
    return free;
  }

  /**
   * Returns a divisor that makes a resource's amounts small. Whatever fits a tile still fits when
   * its needs and the capacity are divided by this and rounded down. If it is 1, nothing else fits.
   */
  public long coarseUnit(int resource) {
    long most = 0;
    for (long[] capacity : capacities) {
      most = Math.max(most, capacity[resource]);
    }
    return coarseUnit(most);
  }

  /** Returns such a divisor for one capacity. */
  public static long coarseUnit(long capacity) {
    return 1 + capacity / MAX_COARSE_AMOUNT;
  }

  /** Returns a positive size for each item, from its needs as shares of the largest capacities. */
  public double[] sizes() {
    double[] sizes = new double[items.size()];
    Arrays.fill(sizes, LEAST_SIZE);
    for (int resource = 0; resource < resourceCount(); resource++) {
      double most = 1;
      for (long[] capacity : capacities) {
        most = Math.max(most, (double) capacity[resource]);
      }
      for (int item = 0; item < sizes.length; item++) {
        sizes[item] += items.get(item).need()[resource] / most;
      }
    }
    return sizes;
  }

  /** Returns the least share of a capacity that an item leaves; not above 0 if it does not fit. */
  public double roomLeft(int item, int tile, long[] free) {
    double least = 1;
    long[] need = items.get(item).need();
    for (int resource = 0; resource < need.length; resource++) {
      least =
          Math.min(
              least, (free[resource] - need[resource] + 1.0) / (capacities[tile][resource] + 1.0));
    }
    return least;
  }

  /** Returns what an item on a tile adds to a cost, leaving aside the other items there. */
  public long cost(CostCriterion cost, int item, int tile) {
    return switch (cost) {
      case MOVES -> items.get(item).moves(tile);
      case DISTANCE -> items.get(item).paysDistance() ? distances[tile] : 0;
      case CROWDING -> 0;
    };
  }

  @Override
  public long cost(CostCriterion cost, int[] values) {
    long sum = 0;
    int[] counts = new int[tileCount()];
    for (int item = 0; item < values.length; item++) {
      sum += cost(cost, item, values[item]);
      counts[values[item]] += items.get(item).nodes().length;
    }
    for (int tile = 0; cost == CostCriterion.CROWDING && tile < counts.length; tile++) {
      sum += pairs(counts[tile]);
    }
    return sum;
  }

  /** Returns the crowding of a tile with so many nodes. */
  public static long pairs(long nodes) {
    return nodes * (nodes - 1) / 2;
  }

  @Override
  public int[][] plan(int[] values) {
    int[] sizes = new int[instanceCount];
    for (SharedItem item : items) {
      sizes[item.instance()] += item.nodes().length;
    }
    int[][] plan = new int[instanceCount][];
    for (int instance = 0; instance < plan.length; instance++) {
      plan[instance] = new int[sizes[instance]];
    }
    for (int item = 0; item < values.length; item++) {
      for (int node : items.get(item).nodes()) {
        plan[items.get(item).instance()][node] = values[item];
      }
    }
    return plan;
  }

  @Override
  public int[] values(int[][] plan, StepCounter stepCounter) {
    int[] values = new int[items.size()];
    for (int item = 0; item < values.length; item++) {
      values[item] = plan[items.get(item).instance()][items.get(item).nodes()[0]];
    }
    stepCounter.add(values.length);
    return values;
  }

  @Override
  public boolean sharesTiles() {
    return true;
  }
}

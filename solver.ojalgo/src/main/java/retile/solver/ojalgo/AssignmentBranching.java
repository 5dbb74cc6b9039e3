package retile.solver.ojalgo;

import java.util.Arrays;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import retile.allocation.reduce.CostCriterion;
import retile.allocation.reduce.PackingDomains;
import retile.allocation.reduce.PackingSymmetry;
import retile.allocation.reduce.SharedPacking;
import retile.allocation.reduce.StepCounter;

/**
 * Branches on the items of a packing problem, and fixes a refuted column's whole {@linkplain
 * PackingSymmetry orbit} to 0. While moves are limited, it first places the items that have lost
 * their home, and then those whose home is overfull.
 */
final class AssignmentBranching implements BranchingRule, PackingDomains {
  private final SharedPacking packing;
  private final AssignmentColumns columns;
  private final ColumnBounds bounds;
  private final Set<CostCriterion> limited;
  private final StepCounter stepCounter;
  private final PackingSymmetry symmetry;
  private final double[] weights;
  private final double[] sizes;
  private final int[] homes;
  private final int[] coveringRows;
  private final long stepsPerCell;
  private int last;

  /** Takes a weight for each item, which it raises whenever a branch on that item fails. */
  AssignmentBranching(
      AssignmentProgram program,
      ColumnBounds bounds,
      Set<CostCriterion> limited,
      double[] weights,
      long stepsPerCell,
      StepCounter stepCounter) {
    this.stepsPerCell = stepsPerCell;
    packing = program.packing();
    columns = program.columns();
    coveringRows = program.program().rows(BinaryProgram.RowType.COVERING);
    this.bounds = bounds;
    this.limited = limited;
    this.weights = weights;
    this.stepCounter = stepCounter;
    symmetry = new PackingSymmetry(packing, this, stepCounter);
    limited.forEach(symmetry::consider);
    sizes = packing.sizes();
    homes = new int[weights.length];
    for (int item = 0; item < homes.length; item++) {
      homes[item] = limited.contains(CostCriterion.MOVES) ? columns.home(item) : -1;
    }
  }

  @Override
  public int tileOf(int item) {
    for (int column = columns.first(item); column < columns.first(item + 1); column++) {
      if (bounds.isOne(column)) {
        return columns.tileOf(column);
      }
    }
    return OPEN;
  }

  @Override
  public boolean allows(int item, int tile) {
    int column = columns.column(item, tile);
    return column >= 0 && bounds.isFree(column);
  }

  @Override
  public int[] equalColumns(int column) {
    PackingSymmetry.Orbit orbit = symmetry.orbit(columns.itemOf(column), columns.tileOf(column));
    int[] equal = new int[orbit.items().length * orbit.tiles().length];
    int next = 0;
    for (int item : orbit.items()) {
      for (int tile : orbit.tiles()) {
        equal[next++] = columns.column(item, tile);
      }
    }
    return equal;
  }

  @Override
  public long stepsPerCell() {
    return stepsPerCell;
  }

  @Override
  public void recordFailure(int row) {
    recordFailureOfLastBranch();
  }

  @Override
  public void recordFailureOfLastBranch() {
    weights[last]++;
  }

  @Override
  public int next(double @Nullable [] point, long[] objective) {
    long[][] free = packing.emptyTiles();
    int[] counts = new int[free.length];
    for (int item = 0; item < homes.length; item++) {
      int tile = isAtHome(item) ? columns.tileOf(homes[item]) : tileOf(item);
      if (tile != OPEN) {
        packing.items().get(item).takeFrom(free[tile]);
        counts[tile] += packing.items().get(item).nodes().length;
      }
    }
    stepCounter.add(
        columns.count() + (8L + packing.resourceCount()) * (homes.length + free.length));
    int best = -1;
    double bestScore = 0;
    int bestUrgency = 0;
    for (int item = 0; item < homes.length; item++) {
      // The covering row's slack is the number of the item's free columns, less one.
      long others = bounds.slack(coveringRows[item]);
      int urgency = !isAtHome(item) ? 3 : isOverfull(free[columns.tileOf(homes[item])]) ? 2 : 1;
      double score = (1 + weights[item]) * sizes[item] / (others + 1);
      if (others > 0 && (urgency == bestUrgency ? score > bestScore : urgency > bestUrgency)) {
        best = item;
        bestScore = score;
        bestUrgency = urgency;
      }
    }
    if (best < 0) {
      return -1;
    }
    last = best;
    return bestColumn(best, point, free, counts);
  }

  private boolean isAtHome(int item) {
    return homes[item] >= 0 && bounds.isFree(homes[item]);
  }

  private static boolean isOverfull(long[] free) {
    for (long amount : free) {
      if (amount < 0) {
        return true;
      }
    }
    return false;
  }

  /** Follows the relaxation if there is one, and otherwise the criteria and then the room left. */
  private int bestColumn(int item, double @Nullable [] point, long[][] free, int[] counts) {
    int best = -1;
    double[] bestRank = {};
    for (int column = columns.first(item); column < columns.first(item + 1); column++) {
      if (bounds.isFree(column)) {
        int tile = columns.tileOf(column);
        double room = packing.roomLeft(item, tile, free[tile]);
        double[] rank = {
          point == null ? 0 : 1 - point[column],
          (double) packing.cost(CostCriterion.MOVES, item, tile),
          room <= 0 ? 1 : 0,
          (double) packing.cost(CostCriterion.DISTANCE, item, tile),
          limited.contains(CostCriterion.CROWDING) ? counts[tile] : 0,
          -room
        };
        if (best < 0 || Arrays.compare(rank, bestRank) < 0) {
          best = column;
          bestRank = rank;
        }
      }
    }
    return best;
  }
}

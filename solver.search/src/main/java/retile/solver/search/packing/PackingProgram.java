package retile.solver.search.packing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import retile.solver.search.core.SearchModel;

/**
 * A problem as a 0/1 program that minimises moves. There is a row for each resource, item and item
 * class, and one for the distance. Far footprints belong to the item class and not to an item, so
 * equal items give no symmetric solutions.
 */
final class PackingProgram {
  static final int MAX_ROWS = 1600;
  static final long MAX_ENTRIES = 1 << 20;

  final List<PackingColumn> columns = new ArrayList<>();

  /** For each row, its right-hand side. */
  final double[] rightHandSides;

  /** For each row, by how much it may fall short of its right-hand side; 0 for an equation. */
  final double[] maxSlacks;

  final int fixedMoves;
  int rowCount;
  long entryCount;

  private final PackingProblem problem;
  private final PartialPacking packing;
  private final int[] resourceRows;
  private final int[] itemClassRows;
  private final int distanceRow;
  private final double distanceUnit;

  PackingProgram(PackingProblem problem) {
    this.problem = problem;
    packing = new PartialPacking(problem);
    fixedMoves = packing.moves;
    resourceRows = new int[packing.owner.length];
    itemClassRows = new int[problem.itemClassCount];
    Arrays.fill(resourceRows, -1);
    Arrays.fill(itemClassRows, -1);
    rightHandSides =
        new double[resourceRows.length + problem.items.length + itemClassRows.length + 1];
    maxSlacks = new double[rightHandSides.length];
    distanceUnit = problem.model.tileCount();
    double distanceLeft = (problem.distanceLimit - packing.distance) / distanceUnit;
    distanceRow = problem.limitsDistance() ? addRow(distanceLeft, Math.max(0, distanceLeft)) : -1;
    for (int item = 0; item < problem.items.length && !isTooLarge(); item++) {
      if (problem.fixed[item] == PackingProblem.OPEN) {
        addItem(item);
      }
    }
  }

  boolean isTooLarge() {
    return rowCount > MAX_ROWS || entryCount > MAX_ENTRIES;
  }

  /** Returns each item's footprint, given the columns at 1 in a solution. */
  int[] solution(List<PackingColumn> chosen) {
    int[] solution = problem.fixed.clone();
    for (PackingColumn column : chosen) {
      if (column.item != PackingColumn.ANY_ITEM
          && column.footprint != PackingColumn.FROM_ITEM_CLASS) {
        solution[column.item] = column.footprint;
      }
    }
    for (PackingColumn column : chosen) {
      if (column.item == PackingColumn.ANY_ITEM) {
        int item = 0;
        while (solution[item] != PackingProblem.OPEN
            || problem.items[item].itemClass != column.itemClass) {
          item++;
        }
        solution[item] = column.footprint;
      }
    }
    return solution;
  }

  private void addItem(int index) {
    PackingItem item = problem.items[index];
    if (index == problem.restricted) {
      int row = addRow(1, 0);
      problem.permitted.stream()
          .forEach(footprint -> addFootprint(index, item, footprint, item.moves(footprint), row));
    } else if (item.farMoves == 0) {
      rightHandSides[itemClassRow(item)]++;
    } else {
      int row = addRow(1, 0);
      for (int i = 0; i < item.near.length; i++) {
        addFootprint(index, item, item.near[i], item.nearMoves[i], row);
      }
      int[] rows = {row, itemClassRow(item)};
      add(
          new PackingColumn(
              index,
              PackingColumn.FROM_ITEM_CLASS,
              item.itemClass,
              item.farMoves,
              rows,
              new double[] {1, -1}));
    }
  }

  private int itemClassRow(PackingItem member) {
    ItemClass itemClass = member.itemClass;
    if (itemClassRows[itemClass.index] < 0) {
      itemClassRows[itemClass.index] = addRow(0, 0);
      PackingItem anonymous = new PackingItem(problem.model, itemClass, SearchModel.NONE);
      for (int footprint = 0;
          footprint < itemClass.resources.length && !isTooLarge();
          footprint++) {
        addFootprint(
            PackingColumn.ANY_ITEM, anonymous, footprint, 0, itemClassRows[itemClass.index]);
      }
    }
    return itemClassRows[itemClass.index];
  }

  private void addFootprint(int index, PackingItem item, int footprint, int moves, int ownRow) {
    int[] resources = item.itemClass.resources[footprint];
    problem.model.stepCounter().add(16L * resources.length);
    if (packing.overlap(resources, 0) < 0) {
      return;
    }
    boolean measured = item.itemClass.allocator && distanceRow >= 0;
    int[] rows = new int[resources.length + (measured ? 2 : 1)];
    double[] values = new double[rows.length];
    Arrays.fill(values, 1);
    for (int i = 0; i < resources.length; i++) {
      if (resourceRows[resources[i]] < 0) {
        resourceRows[resources[i]] = addRow(1, 1);
      }
      rows[i] = resourceRows[resources[i]];
    }
    rows[resources.length] = ownRow;
    if (measured) {
      rows[resources.length + 1] = distanceRow;
      values[resources.length + 1] = item.distance(footprint) / distanceUnit;
    }
    add(new PackingColumn(index, footprint, item.itemClass, moves, rows, values));
  }

  private void add(PackingColumn column) {
    columns.add(column);
    entryCount += column.rows.length;
  }

  private int addRow(double target, double maxSlack) {
    rightHandSides[rowCount] = target;
    maxSlacks[rowCount] = maxSlack;
    return rowCount++;
  }
}

package retile.solver.search.packing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import retile.solver.search.core.SearchIncumbent;

/** The best plan so far, as a footprint for each item. Every change reaches the incumbent. */
final class BestPacking {
  private static final int FREE = -1;

  private final PackingProblem problem;
  private final PackingItem[] items;
  private final SearchIncumbent best;
  private final int[] instances;
  private final int[] footprints;
  private final int[] holders;

  BestPacking(PackingProblem problem, BitSet running, SearchIncumbent best) {
    this.problem = problem;
    this.best = best;
    items = problem.items;
    instances = new int[items.length];
    footprints = new int[items.length];
    holders = new int[problem.model.resourceCount()];
    int[] start = new int[items.length];
    for (int item = 0; item < items.length; item++) {
      instances[item] = running.nextSetBit(item == 0 ? 0 : instances[item - 1] + 1);
      start[item] = items[item].itemClass.footprints.footprintOf(best.tilesOf(instances[item]));
      problem.model.stepCounter().add(64L * items[item].size);
    }
    replace(start);
  }

  int footprint(int item) {
    return footprints[item];
  }

  int moves() {
    return best.moves();
  }

  long distance() {
    return best.distance();
  }

  /** Takes a solution that is better on criterion 2 or 3, and reports it as progress. */
  void improve(int[] solution) {
    replace(solution);
    report();
  }

  void report() {
    best.report();
  }

  /** Takes a solution that is no worse. */
  void replace(int[] solution) {
    System.arraycopy(solution, 0, footprints, 0, footprints.length);
    Arrays.fill(holders, FREE);
    int[][] plan = best.plan();
    for (int item = 0; item < items.length; item++) {
      hold(item, footprints[item], item);
      plan[instances[item]] = items[item].placement(footprints[item]);
    }
    best.replace(plan);
    problem.model.stepCounter().add(holders.length + 8L * items.length);
  }

  /** Gives a new item the smallest placement that any later new item of its item class has. */
  void swapWithSmallestEqual(int item) {
    PackingItem own = items[item];
    int smallest = item;
    for (int equal = item + 1; own.farMoves == 0 && equal < items.length; equal++) {
      if (items[equal].itemClass == own.itemClass
          && items[equal].farMoves == 0
          && problem.fixed[equal] == PackingProblem.OPEN
          && Arrays.compare(own.placement(footprints[equal]), own.placement(footprints[smallest]))
              < 0) {
        smallest = equal;
      }
    }
    problem.model.stepCounter().add(items.length);
    if (smallest != item) {
      int[] solution = footprints.clone();
      solution[item] = footprints[smallest];
      solution[smallest] = footprints[item];
      replace(solution);
    }
  }

  /** Returns whether all other items on a footprint could be moved at no cost. */
  boolean canBeVacated(int item, int footprint) {
    for (int resource : items[item].itemClass.resources[footprint]) {
      int holder = holders[resource];
      if (holder != FREE
          && holder != item
          && (problem.fixed[holder] != PackingProblem.OPEN || !items[holder].isCostless())) {
        return false;
      }
    }
    return true;
  }

  /**
   * Moves an item to a footprint that {@linkplain #canBeVacated can be vacated}, if the items in
   * its way find free ones. On a platform with spare room this saves nearly every search.
   */
  boolean tryMove(int item, int footprint) {
    int[] solution = footprints.clone();
    List<Integer> displaced = new ArrayList<>();
    hold(item, footprints[item], FREE);
    for (int resource : items[item].itemClass.resources[footprint]) {
      int holder = holders[resource];
      if (holder != FREE) {
        displaced.add(holder);
        hold(holder, footprints[holder], FREE);
      }
    }
    solution[item] = footprint;
    hold(item, footprint, item);
    for (int other : displaced) {
      solution[other] = firstFree(items[other].itemClass);
      if (solution[other] < 0) {
        replace(footprints);
        return false;
      }
      hold(other, solution[other], other);
    }
    replace(solution);
    return true;
  }

  private int firstFree(ItemClass itemClass) {
    problem.model.stepCounter().add(2L * itemClass.resources.length);
    for (int footprint = 0; footprint < itemClass.resources.length; footprint++) {
      int[] resources = itemClass.resources[footprint];
      int free = 0;
      while (free < resources.length && holders[resources[free]] == FREE) {
        free++;
      }
      if (free == resources.length) {
        return footprint;
      }
    }
    return -1;
  }

  private void hold(int item, int footprint, int holder) {
    for (int resource : items[item].itemClass.resources[footprint]) {
      holders[resource] = holder;
    }
  }
}

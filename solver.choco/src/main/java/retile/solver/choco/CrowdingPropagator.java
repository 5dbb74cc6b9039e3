package retile.solver.choco;

import org.chocosolver.solver.constraints.PropagatorPriority;
import org.chocosolver.solver.exception.ContradictionException;
import org.chocosolver.solver.variables.IntVar;
import org.chocosolver.util.tools.ArrayUtils;
import retile.allocation.reduce.SharedPacking;
import retile.allocation.reduce.StepCounter;

/**
 * Keeps the pairs of nodes that share a tile at or under a variable. The least crowding raises all
 * tiles towards one level, each within the bounds of its count. With that level as the price of a
 * node, each tile's cost can be bounded alone.
 */
final class CrowdingPropagator extends FixpointPropagator {
  private final int tileCount;
  private final int nodeCount;
  private final IntVar total;
  private final StepCounter stepCounter;

  CrowdingPropagator(IntVar[] counts, int nodeCount, IntVar total, StepCounter stepCounter) {
    super(ArrayUtils.concat(counts, total), PropagatorPriority.TERNARY);
    tileCount = counts.length;
    this.nodeCount = nodeCount;
    this.total = total;
    this.stepCounter = stepCounter;
  }

  @Override
  boolean filter() throws ContradictionException {
    int low = 0;
    int high = nodeCount;
    while (low < high) {
      int middle = (low + high) / 2;
      if (nodesAt(middle) < nodeCount) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return filterAt(low - 1) || filterAt(low);
  }

  private long nodesAt(int level) {
    long sum = 0;
    for (int tile = 0; tile < tileCount; tile++) {
      sum += nearest(tile, level);
    }
    stepCounter.add(4L * tileCount);
    return sum;
  }

  /** Any price gives a true bound, since the counts sum to the number of nodes. */
  private boolean filterAt(int price) throws ContradictionException {
    long least = (long) price * nodeCount;
    for (int tile = 0; tile < tileCount; tile++) {
      least += priced(nearest(tile, price), price);
    }
    if (least > total.getUB()) {
      fails();
    }
    total.updateLowerBound((int) Math.max(0, least), this);
    boolean changed = false;
    for (int tile = 0; tile < tileCount; tile++) {
      long allowed = priced(nearest(tile, price), price) + total.getUB() - least;
      int low = vars[tile].getLB();
      int high = vars[tile].getUB();
      stepCounter.add(8L + high - low);
      while (priced(low, price) > allowed) {
        low++;
      }
      while (priced(high, price) > allowed) {
        high--;
      }
      changed |= vars[tile].updateBounds(low, high, this);
    }
    return changed;
  }

  private int nearest(int tile, int level) {
    return Math.max(vars[tile].getLB(), Math.min(level, vars[tile].getUB()));
  }

  private static long priced(int count, int price) {
    return SharedPacking.pairs(count) - (long) price * count;
  }
}

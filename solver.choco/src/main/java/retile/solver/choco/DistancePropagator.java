package retile.solver.choco;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.chocosolver.solver.constraints.PropagatorPriority;
import org.chocosolver.solver.exception.ContradictionException;
import org.chocosolver.solver.variables.IntVar;
import org.chocosolver.util.tools.ArrayUtils;
import retile.allocation.reduce.StepCounter;

/** Keeps the allocators' distance at or under a variable. No two of them share a tile. */
final class DistancePropagator extends FixpointPropagator {
  private final long[] distances;
  private final Integer[] nearestFirst;
  private final IntVar total;
  private final StepCounter stepCounter;

  DistancePropagator(IntVar[] allocators, long[] distances, IntVar total, StepCounter stepCounter) {
    super(ArrayUtils.concat(allocators, total), PropagatorPriority.TERNARY);
    this.distances = distances;
    this.total = total;
    this.stepCounter = stepCounter;
    nearestFirst = new Integer[distances.length];
    for (int tile = 0; tile < distances.length; tile++) {
      nearestFirst[tile] = tile;
    }
    Arrays.sort(nearestFirst, (first, second) -> Long.compare(distances[first], distances[second]));
  }

  @Override
  boolean filter() throws ContradictionException {
    List<IntVar> open = new ArrayList<>();
    long least = 0;
    for (int index = 0; index < vars.length - 1; index++) {
      if (vars[index].isInstantiated()) {
        least += distances[vars[index].getValue()];
      } else {
        open.add(vars[index]);
      }
    }
    stepCounter.add(8L * (1 + open.size()) * distances.length);
    // At best the open allocators take the nearest tiles that any of them may take.
    long farthest = 0;
    for (int at = 0, taken = 0; at < distances.length && taken < open.size(); at++) {
      if (anyAllows(open, nearestFirst[at])) {
        farthest = distances[nearestFirst[at]];
        least += farthest;
        taken++;
      }
    }
    if (least > total.getUB()) {
      fails();
    }
    total.updateLowerBound((int) least, this);
    boolean changed = false;
    for (int at = distances.length - 1;
        at >= 0 && least - farthest + distances[nearestFirst[at]] > total.getUB();
        at--) {
      for (IntVar allocator : open) {
        changed |= allocator.removeValue(nearestFirst[at], this);
      }
    }
    return changed;
  }

  private static boolean anyAllows(List<IntVar> allocators, int tile) {
    for (IntVar allocator : allocators) {
      if (allocator.contains(tile)) {
        return true;
      }
    }
    return false;
  }
}

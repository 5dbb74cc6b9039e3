package retile.allocation.reduce;

import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import retile.api.sharing.SharedProblem;
import retile.api.solver.IndexedInstance;

/** The room on a platform whose tiles are shared. */
final class SharedRoom implements PlatformRoom {
  /** The totals can overflow a long, so they are doubles, with a margin for their rounding. */
  private static final double MARGIN = 1 + 1e-9;

  private final SharedProblem problem;
  private final PackingReducer reducer;
  private final StepCounter stepCounter;
  private final double[] totals;

  SharedRoom(SharedProblem problem, PackingReducer reducer, StepCounter stepCounter) {
    this.problem = problem;
    this.reducer = reducer;
    this.stepCounter = stepCounter;
    totals = new double[problem.resourceCount()];
    BitSet region = problem.region();
    for (int tile = region.nextSetBit(0); tile >= 0; tile = region.nextSetBit(tile + 1)) {
      long[] capacity = problem.capacity(tile);
      for (int resource = 0; resource < totals.length; resource++) {
        totals[resource] += MARGIN * capacity[resource];
      }
      stepCounter.add(16L + totals.length);
    }
  }

  @Override
  public boolean mayFit(int instance) {
    double[] left = totals.clone();
    subtract(instance, left);
    for (double amount : left) {
      if (amount < 0) {
        return false;
      }
    }
    for (SharedItem item : reducer.items(instance)) {
      if (item.tiles().length == 0) {
        return false;
      }
    }
    return true;
  }

  @Override
  public void take(int instance) {
    subtract(instance, totals);
  }

  private void subtract(int instance, double[] amounts) {
    for (int node = 0; node < problem.instances().get(instance).shape().nodeCount(); node++) {
      long[] need = problem.need(instance, node);
      for (int resource = 0; resource < need.length; resource++) {
        amounts[resource] -= (double) need[resource];
      }
      stepCounter.add(16L + need.length);
    }
  }

  @Override
  public Object rules(int index) {
    IndexedInstance instance = problem.instances().get(index);
    List<Object> rules =
        new ArrayList<>(
            List.of(instance.shape().index(), instance.spreadGroup(), problem.apartGroup(index)));
    for (SharedItem item : reducer.items(index)) {
      rules.add(LongBuffer.wrap(item.need()));
    }
    return rules;
  }

  @Override
  public int[][] extend(int[][] found, int from, int[][] before, boolean placing) {
    int[][] plan = found.clone();
    GreedyPacking greedy = new GreedyPacking(problem, reducer, stepCounter);
    for (int index = 0; index < from; index++) {
      greedy.add(index, plan[index]);
    }
    for (int index = from; index < plan.length; index++) {
      if (before[index].length > 0 && greedy.fits(index, before[index])) {
        plan[index] = before[index];
      } else if (placing && mayFit(index)) {
        plan[index] = greedy.place(index);
      }
      greedy.add(index, plan[index]);
    }
    return plan;
  }
}

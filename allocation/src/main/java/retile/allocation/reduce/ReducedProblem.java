package retile.allocation.reduce;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * The problem of running a given set of instances: take one value for each variable, so that no two
 * choices share a resource and every binary constraint holds. The variables that place nodes come
 * first, in the order in which the last criterion reads them.
 *
 * @param variables the decisions
 * @param constraints the links and zones of instances that are placed node by node
 * @param resourceCount one more than the largest resource
 * @param instanceCount the number of instances, running or not
 */
public record ReducedProblem(
    List<DecisionVariable> variables,
    List<BinaryConstraint> constraints,
    int resourceCount,
    int instanceCount)
    implements PlanEncoding {
  /** Returns the tiles of each instance, given a value for each variable. */
  @Override
  public int[][] plan(int[] values) {
    int[][] plan = new int[instanceCount][0];
    for (int index = 0; index < placingCount(); index++) {
      DecisionVariable variable = variables.get(index);
      int[] before = plan[variable.instance()];
      int[] tiles = variable.choices()[values[index]].tiles();
      plan[variable.instance()] = Arrays.copyOf(before, before.length + tiles.length);
      System.arraycopy(tiles, 0, plan[variable.instance()], before.length, tiles.length);
    }
    return plan;
  }

  /**
   * Returns a value for each variable that places nodes, on the tiles that a valid plan gives it.
   * The order of its nodes on those tiles may be better than the plan's.
   */
  @Override
  public int[] values(int[][] plan, StepCounter stepCounter) {
    int[] values = new int[placingCount()];
    int[] nextNode = new int[instanceCount];
    for (int index = 0; index < values.length; index++) {
      DecisionVariable variable = variables.get(index);
      int[] tiles = plan[variable.instance()];
      values[index] =
          variable.scope() == DecisionVariable.Scope.NODE
              ? tiles[nextNode[variable.instance()]++]
              : valueOn(variable, tiles);
      stepCounter.add(variable.values().length);
    }
    return values;
  }

  /** Returns the number of variables that place nodes. */
  public int placingCount() {
    int count = variables.size();
    while (count > 0 && variables.get(count - 1).scope() == DecisionVariable.Scope.ZONE) {
      count--;
    }
    return count;
  }

  /** Returns what the first variables cost with these values. */
  @Override
  public long cost(CostCriterion cost, int[] values) {
    long sum = 0;
    for (int index = 0; index < values.length; index++) {
      sum += cost.of(variables.get(index).choices()[values[index]]);
    }
    return sum;
  }

  /** Returns what the variables cost if each takes its most costly choice. */
  public long maxCost(CostCriterion cost, StepCounter stepCounter) {
    long sum = 0;
    for (DecisionVariable variable : variables) {
      long most = 0;
      for (int value : variable.values()) {
        most = Math.max(most, cost.of(variable.choices()[value]));
      }
      sum += most;
      stepCounter.add(variable.values().length);
    }
    return sum;
  }

  private static int valueOn(DecisionVariable variable, int[] tiles) {
    BitSet wanted = new BitSet();
    for (int tile : tiles) {
      wanted.set(tile);
    }
    for (int value : variable.values()) {
      int[] candidate = variable.choices()[value].tiles();
      int matched = 0;
      while (matched < candidate.length && wanted.get(candidate[matched])) {
        matched++;
      }
      if (matched == tiles.length) {
        return value;
      }
    }
    throw new IllegalArgumentException("no placement lies on " + wanted);
  }
}

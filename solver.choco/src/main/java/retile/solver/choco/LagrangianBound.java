package retile.solver.choco;

import java.util.Arrays;
import retile.allocation.reduce.CostCriterion;
import retile.allocation.reduce.DecisionVariable;
import retile.allocation.reduce.PlacementChoice;
import retile.allocation.reduce.ReducedProblem;
import retile.allocation.reduce.StepCounter;

/**
 * A Lagrangian bound on the cost of a packing. Each resource has a multiplier, and the price of a
 * choice is its cost plus the multipliers of its resources. Every variable takes its lowest price,
 * ignoring overlaps. A real packing uses each resource at most once, so it costs at least the sum
 * of those prices minus the sum of all multipliers.
 *
 * <p>That holds for any multipliers that are not negative, and is computed in whole numbers.
 * Floating point only steers the subgradient steps that raise the bound.
 */
final class LagrangianBound {
  /** Prices are in this many parts of a unit of cost. */
  private static final long UNIT = 1 << 16;

  /** Keeps every sum of multipliers far from overflow. */
  private static final long MAX_MULTIPLIER = 1L << 42;

  private static final double NEW_DIRECTION_SHARE = 0.3;
  private static final double FIRST_STEP = 1;
  private static final int ROUNDS_BEFORE_SHORTER_STEP = 5;

  private final CostCriterion cost;
  private final StepCounter stepCounter;
  private final long[] multipliers;
  private final long[] bestMultipliers;
  private final double[] direction;
  private final int[] demand;
  private final boolean[] isUsed;
  private final int[] usedResources;
  private int usedCount;

  private final PlacementChoice[] choices;
  private final int[] values;
  private final int[] owners;
  private final long[] prices;
  private int choiceCount;
  private long pricingSteps;

  private final int[] ends;
  private final int[] cheapest;
  private final long[] leastPrice;
  private int variableCount;
  private long slack;

  LagrangianBound(ReducedProblem reduced, CostCriterion cost, StepCounter stepCounter) {
    this.cost = cost;
    this.stepCounter = stepCounter;
    multipliers = new long[reduced.resourceCount()];
    bestMultipliers = new long[multipliers.length];
    direction = new double[multipliers.length];
    demand = new int[multipliers.length];
    isUsed = new boolean[multipliers.length];
    usedResources = new int[multipliers.length];
    int size = 0;
    for (DecisionVariable variable : reduced.variables()) {
      size += variable.values().length;
    }
    choices = new PlacementChoice[size];
    values = new int[size];
    owners = new int[size];
    prices = new long[size];
    ends = new int[reduced.variables().size()];
    cheapest = new int[ends.length];
    leastPrice = new long[ends.length];
  }

  /** Forgets the choices. The multipliers stay, as the start of the next bound. */
  void clearChoices() {
    for (int index = 0; index < usedCount; index++) {
      isUsed[usedResources[index]] = false;
    }
    usedCount = 0;
    choiceCount = 0;
    variableCount = 0;
    pricingSteps = 0;
  }

  void addChoice(int value, PlacementChoice choice) {
    values[choiceCount] = value;
    choices[choiceCount++] = choice;
    pricingSteps += 1 + choice.resources().length;
    for (int resource : choice.resources()) {
      if (!isUsed[resource]) {
        isUsed[resource] = true;
        usedResources[usedCount++] = resource;
      }
    }
  }

  /** Gives the choices added since the last call to a variable. */
  void endVariable(int variable) {
    Arrays.fill(owners, variableCount == 0 ? 0 : ends[variableCount - 1], choiceCount, variable);
    ends[variableCount++] = choiceCount;
  }

  /** Raises the bound for some rounds, and returns whether it stays within the limit. */
  boolean raise(long limit, int rounds) {
    long best = Long.MIN_VALUE;
    double step = FIRST_STEP;
    int stale = 0;
    boolean atBest = true;
    for (int round = 0; round < rounds; round++) {
      long bound = bound();
      if (bound > limit * UNIT) {
        return false;
      }
      atBest = bound > best;
      if (atBest) {
        best = bound;
        stale = 0;
        copyUsed(multipliers, bestMultipliers);
      } else if (++stale == ROUNDS_BEFORE_SHORTER_STEP) {
        stale = 0;
        step *= 0.7;
      }
      if (!updateDirection(round, limit) || round == rounds - 1) {
        break;
      }
      takeStep(step * ((limit + 0.5) * UNIT - best));
    }
    if (!atBest) {
      copyUsed(bestMultipliers, multipliers);
      bound();
    }
    slack = limit * UNIT - best;
    return true;
  }

  /** Returns the next choice that would lift the bound over the limit, or -1. */
  int nextOverLimit(int from) {
    for (int choice = from; choice < choiceCount; choice++) {
      if (prices[choice] - leastPrice[owners[choice]] > slack) {
        return choice;
      }
    }
    return -1;
  }

  int variableOf(int choice) {
    return owners[choice];
  }

  int valueOf(int choice) {
    return values[choice];
  }

  /** Returns a choice's cost plus the multipliers of its resources. */
  long price(PlacementChoice choice) {
    long price = cost.of(choice) * UNIT;
    for (int resource : choice.resources()) {
      price += multipliers[resource];
    }
    return price;
  }

  private long bound() {
    long bound = 0;
    int choice = 0;
    for (int variable = 0; variable < variableCount; variable++) {
      stepCounter.add(pricingSteps / variableCount);
      long least = Long.MAX_VALUE;
      for (; choice < ends[variable]; choice++) {
        prices[choice] = price(choices[choice]);
        if (prices[choice] < least) {
          least = prices[choice];
          cheapest[variable] = choice;
        }
      }
      leastPrice[owners[choice - 1]] = least;
      bound += least;
    }
    for (int index = 0; index < usedCount; index++) {
      bound -= multipliers[usedResources[index]];
    }
    return bound;
  }

  /**
   * Blends the subgradient into the step direction. Returns false if the cheapest choices are
   * already a solution.
   */
  private boolean updateDirection(int round, long limit) {
    long total = 0;
    for (int variable = 0; variable < variableCount; variable++) {
      total += cost.of(choices[cheapest[variable]]);
      for (int resource : choices[cheapest[variable]].resources()) {
        demand[resource]++;
      }
    }
    boolean overlap = false;
    double share = round == 0 ? 1 : NEW_DIRECTION_SHARE;
    for (int index = 0; index < usedCount; index++) {
      int resource = usedResources[index];
      direction[resource] += share * (demand[resource] - 1 - direction[resource]);
      overlap |= demand[resource] > 1;
      demand[resource] = 0;
    }
    return overlap || total > limit;
  }

  private void takeStep(double gap) {
    double norm = 0;
    for (int index = 0; index < usedCount; index++) {
      int resource = usedResources[index];
      if (multipliers[resource] > 0 || direction[resource] > 0) {
        norm += direction[resource] * direction[resource];
      }
    }
    double length = gap / Math.max(1, norm);
    for (int index = 0; index < usedCount; index++) {
      int resource = usedResources[index];
      double multiplier = multipliers[resource] + length * direction[resource];
      multipliers[resource] = (long) Math.max(0, Math.min(MAX_MULTIPLIER, multiplier));
    }
  }

  private void copyUsed(long[] from, long[] to) {
    for (int index = 0; index < usedCount; index++) {
      to[usedResources[index]] = from[usedResources[index]];
    }
  }
}

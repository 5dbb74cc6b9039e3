package retile.solver.choco;

import java.util.ArrayList;
import java.util.List;
import org.chocosolver.solver.exception.ContradictionException;
import org.chocosolver.solver.search.loop.monitors.IMonitorContradiction;
import org.chocosolver.solver.search.strategy.decision.Decision;
import org.chocosolver.solver.search.strategy.strategy.AbstractStrategy;
import org.chocosolver.solver.variables.IntVar;
import org.jspecify.annotations.Nullable;
import retile.allocation.reduce.PlacementChoice;
import retile.allocation.reduce.ReducedProblem;
import retile.allocation.reduce.StepCounter;

/**
 * Branches on the variable with the most nodes and past failures for the size of its domain (a form
 * of dom/wdeg), and tries its cheapest choice first.
 */
final class DomWdegBranching extends AbstractStrategy<IntVar> implements IMonitorContradiction {
  private final ReducedProblem reduced;
  private final StepCounter stepCounter;
  private final List<CostPropagator> costPropagators = new ArrayList<>();
  private final long[] failures;
  private int firstVariable = -1;
  private int last;

  DomWdegBranching(
      IntVar[] variables,
      ReducedProblem reduced,
      CostPropagator propagator,
      StepCounter stepCounter) {
    super(variables);
    this.reduced = reduced;
    this.stepCounter = stepCounter;
    costPropagators.add(propagator);
    failures = new long[variables.length];
  }

  /** Includes another propagator's prices when choosing the cheapest value. */
  void addCostPropagator(CostPropagator propagator) {
    costPropagators.add(propagator);
  }

  /** Decides this variable before all others, smallest value first. */
  void branchFirstOn(int variable) {
    firstVariable = variable;
  }

  @Override
  public @Nullable Decision<IntVar> getDecision() {
    stepCounter.add(1000 + 8L * vars.length);
    if (firstVariable >= 0 && !vars[firstVariable].isInstantiated()) {
      return makeIntDecision(vars[firstVariable], vars[firstVariable].getLB());
    }
    int best = -1;
    double bestScore = -1;
    for (int variable = 0; variable < vars.length; variable++) {
      if (!vars[variable].isInstantiated() && score(variable) > bestScore) {
        best = variable;
        bestScore = score(variable);
      }
    }
    if (best < 0) {
      return null;
    }
    last = best;
    return makeIntDecision(vars[best], cheapest(best));
  }

  @Override
  public void onContradiction(ContradictionException contradiction) {
    if (contradiction.c instanceof ArcConsistencyPropagator support) {
      failures[support.arc().from()]++;
      failures[support.arc().to()]++;
    } else {
      failures[last]++;
    }
  }

  private double score(int variable) {
    double nodes =
        reduced.variables().get(variable).choices()[vars[variable].getLB()].tiles().length;
    return (1.0 + failures[variable]) * nodes / vars[variable].getDomainSize();
  }

  private int cheapest(int variable) {
    IntVar intVar = vars[variable];
    PlacementChoice[] choices = reduced.variables().get(variable).choices();
    int best = intVar.getLB();
    long least = Long.MAX_VALUE;
    for (int value = best; value <= intVar.getUB(); value = intVar.nextValue(value)) {
      long price = 0;
      for (CostPropagator propagator : costPropagators) {
        price += propagator.bound().price(choices[value]);
      }
      if (price < least) {
        least = price;
        best = value;
      }
    }
    return best;
  }
}

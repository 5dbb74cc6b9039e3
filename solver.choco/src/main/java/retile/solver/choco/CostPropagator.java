package retile.solver.choco;

import java.util.Arrays;
import java.util.List;
import org.chocosolver.solver.constraints.Propagator;
import org.chocosolver.solver.constraints.PropagatorPriority;
import org.chocosolver.solver.exception.ContradictionException;
import org.chocosolver.solver.variables.IntVar;
import org.chocosolver.solver.variables.events.IntEventType;
import org.chocosolver.util.ESat;
import retile.allocation.reduce.CostCriterion;
import retile.allocation.reduce.DecisionVariable;
import retile.allocation.reduce.PlacementChoice;
import retile.allocation.reduce.ReducedProblem;
import retile.allocation.reduce.StepCounter;

/**
 * Keeps the total cost of non-overlapping choices at or under a cost variable. It removes each
 * choice whose {@linkplain LagrangianBound Lagrangian bound} is over the limit. Even when all costs
 * are zero, the same bound shows when the instances cannot be packed.
 */
final class CostPropagator extends Propagator<IntVar> {
  private static final int ROOT_ROUNDS = 200;
  private static final int NODE_ROUNDS = 20;
  private static final int EASY_ROUNDS = 2;

  private final List<DecisionVariable> variables;
  private final CostCriterion cost;
  private final StepCounter stepCounter;
  private final IntVar total;
  private final LagrangianBound bound;
  private final boolean hasConstraints;
  private long lastNode = -1;

  CostPropagator(
      IntVar[] intVars,
      IntVar total,
      ReducedProblem reduced,
      CostCriterion cost,
      StepCounter stepCounter) {
    super(with(intVars, total), PropagatorPriority.VERY_SLOW, false);
    this.total = total;
    this.cost = cost;
    this.stepCounter = stepCounter;
    variables = reduced.variables();
    hasConstraints = !reduced.constraints().isEmpty();
    bound = new LagrangianBound(reduced, cost, stepCounter);
  }

  private static IntVar[] with(IntVar[] intVars, IntVar last) {
    IntVar[] all = Arrays.copyOf(intVars, intVars.length + 1);
    all[intVars.length] = last;
    return all;
  }

  LagrangianBound bound() {
    return bound;
  }

  @Override
  public int getPropagationConditions(int index) {
    return index < variables.size() ? IntEventType.all() : IntEventType.upperBoundAndInst();
  }

  @Override
  public void propagate(int eventMask) throws ContradictionException {
    long limit = total.getUB();
    bound.clearChoices();
    long maxCost = 0;
    for (int variable = 0; variable < variables.size(); variable++) {
      IntVar intVar = vars[variable];
      PlacementChoice[] choices = variables.get(variable).choices();
      int last = intVar.getUB();
      if (intVar.isInstantiated()) {
        limit -= cost.of(choices[last]);
      } else {
        stepCounter.add(8L * intVar.getDomainSize());
        long most = 0;
        for (int value = intVar.getLB(); value <= last; value = intVar.nextValue(value)) {
          bound.addChoice(value, choices[value]);
          most = Math.max(most, cost.of(choices[value]));
        }
        maxCost += most;
        bound.endVariable(variable);
      }
    }
    if (cost == CostCriterion.DISTANCE && maxCost <= limit) {
      return;
    }
    if (!bound.raise(Math.min(limit, maxCost), rounds())) {
      fails();
    }
    for (int choice = bound.nextOverLimit(0);
        choice >= 0;
        choice = bound.nextOverLimit(choice + 1)) {
      vars[bound.variableOf(choice)].removeValue(bound.valueOf(choice), this);
    }
    // Choco does not wake a propagator for its own removals, and they may have placed everything.
    long least = 0;
    for (int variable = 0; variable < variables.size(); variable++) {
      if (vars[variable].isInstantiated()) {
        least += cost.of(variables.get(variable).choices()[vars[variable].getValue()]);
      }
    }
    if (least > total.getUB()) {
      fails();
    }
  }

  /**
   * Returns how many subgradient rounds to run. Many are worth their time only at the root, and
   * once the search has failed somewhere.
   */
  private int rounds() {
    org.chocosolver.solver.Solver solver = model.getSolver();
    long node = solver.getNodeCount() + solver.getFailCount();
    boolean again = node == lastNode && node > 0;
    lastNode = node;
    if (again || (hasConstraints && node > 0 && total.getUB() == 0)) {
      return 1;
    }
    if (solver.getDecisionPath().size() <= 1) {
      return solver.getFailCount() == 0 ? NODE_ROUNDS : ROOT_ROUNDS;
    }
    return solver.getFailCount() == 0 ? EASY_ROUNDS : NODE_ROUNDS;
  }

  @Override
  public ESat isEntailed() {
    long sum = 0;
    for (int variable = 0; variable < variables.size(); variable++) {
      if (!vars[variable].isInstantiated()) {
        return ESat.UNDEFINED;
      }
      sum += cost.of(variables.get(variable).choices()[vars[variable].getValue()]);
    }
    return ESat.eval(sum <= total.getUB());
  }
}

package retile.solver.choco;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.chocosolver.memory.IStateBitSet;
import org.chocosolver.solver.constraints.Propagator;
import org.chocosolver.solver.constraints.PropagatorPriority;
import org.chocosolver.solver.exception.ContradictionException;
import org.chocosolver.solver.variables.IntVar;
import org.chocosolver.solver.variables.events.IntEventType;
import org.chocosolver.util.ESat;
import retile.allocation.reduce.DecisionVariable;
import retile.allocation.reduce.ReducedProblem;
import retile.allocation.reduce.StepCounter;

/**
 * Keeps two variables from using one resource: an instantiated variable removes every choice that
 * overlaps its own.
 */
final class NoOverlapPropagator extends Propagator<IntVar> {
  private final List<DecisionVariable> variables;
  private final StepCounter stepCounter;
  private final IStateBitSet applied;
  private final boolean[] taken;

  NoOverlapPropagator(IntVar[] intVars, ReducedProblem reduced, StepCounter stepCounter) {
    super(intVars, PropagatorPriority.LINEAR, false);
    this.stepCounter = stepCounter;
    variables = reduced.variables();
    applied = model.getEnvironment().makeBitSet(intVars.length);
    taken = new boolean[reduced.resourceCount()];
  }

  @Override
  public int getPropagationConditions(int index) {
    return IntEventType.instantiation();
  }

  @Override
  public void propagate(int eventMask) throws ContradictionException {
    boolean again = true;
    while (again) {
      again = false;
      for (int variable = 0; variable < vars.length; variable++) {
        if (vars[variable].isInstantiated() && !applied.get(variable)) {
          applied.set(variable);
          removeOverlapping(resources(variable, vars[variable].getValue()));
          again = true;
        }
      }
      stepCounter.add(vars.length);
    }
  }

  private void removeOverlapping(int[] resources) throws ContradictionException {
    mark(resources, true);
    try {
      for (int other = 0; other < vars.length; other++) {
        if (applied.get(other)) {
          continue;
        }
        IntVar intVar = vars[other];
        DecisionVariable.Scope scope = variables.get(other).scope();
        if (scope == DecisionVariable.Scope.NODE) {
          for (int resource : resources) {
            intVar.removeValue(resource, this);
          }
        } else if (scope == DecisionVariable.Scope.INSTANCE) {
          stepCounter.add(8L * intVar.getDomainSize());
          int last = intVar.getUB();
          for (int value = intVar.getLB(); value <= last; value = intVar.nextValue(value)) {
            if (isAnyTaken(resources(other, value))) {
              intVar.removeValue(value, this);
            }
          }
        }
      }
      stepCounter.add(8L * vars.length);
    } finally {
      mark(resources, false);
    }
  }

  private int[] resources(int variable, int value) {
    return variables.get(variable).choices()[value].resources();
  }

  private void mark(int[] resources, boolean value) {
    for (int resource : resources) {
      taken[resource] = value;
    }
  }

  private boolean isAnyTaken(int[] resources) {
    for (int resource : resources) {
      if (taken[resource]) {
        return true;
      }
    }
    return false;
  }

  @Override
  public ESat isEntailed() {
    if (!isCompletelyInstantiated()) {
      return ESat.UNDEFINED;
    }
    Set<Integer> used = new HashSet<>();
    for (int variable = 0; variable < vars.length; variable++) {
      for (int resource : resources(variable, vars[variable].getValue())) {
        if (!used.add(resource)) {
          return ESat.FALSE;
        }
      }
    }
    return ESat.TRUE;
  }
}

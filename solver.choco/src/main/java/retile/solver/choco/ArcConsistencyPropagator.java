package retile.solver.choco;

import org.chocosolver.solver.constraints.Propagator;
import org.chocosolver.solver.constraints.PropagatorPriority;
import org.chocosolver.solver.exception.ContradictionException;
import org.chocosolver.solver.variables.IntVar;
import org.chocosolver.solver.variables.events.IntEventType;
import org.chocosolver.util.ESat;
import retile.allocation.reduce.BinaryConstraint;
import retile.allocation.reduce.StepCounter;

/**
 * Arc consistency for one binary constraint. Choco's table constraint would copy the relation for
 * every link of an application; here all links share one.
 */
final class ArcConsistencyPropagator extends Propagator<IntVar> {
  private final BinaryConstraint arc;
  private final StepCounter stepCounter;

  ArcConsistencyPropagator(IntVar[] variables, BinaryConstraint arc, StepCounter stepCounter) {
    super(
        new IntVar[] {variables[arc.from()], variables[arc.to()]},
        PropagatorPriority.BINARY,
        false);
    this.arc = arc;
    this.stepCounter = stepCounter;
  }

  BinaryConstraint arc() {
    return arc;
  }

  @Override
  public int getPropagationConditions(int index) {
    return index == 0 ? IntEventType.instantiation() : IntEventType.all();
  }

  @Override
  public void propagate(int eventMask) throws ContradictionException {
    IntVar from = vars[0];
    stepCounter.add(16L * from.getDomainSize());
    int last = from.getUB();
    for (int value = from.getLB(); value <= last; value = from.nextValue(value)) {
      if (!isSupported(value)) {
        from.removeValue(value, this);
      }
    }
    // A link has a constraint in each direction. A zone has only this one, so its variable must be
    // fixed from here.
    int[] needed = from.isInstantiated() ? arc.supports()[from.getValue()] : null;
    if (needed != null && needed.length == 1) {
      vars[1].instantiateTo(needed[0], this);
    }
  }

  private boolean isSupported(int value) {
    int[] supports = arc.supports()[value];
    if (supports == null) {
      return true;
    }
    for (int support : supports) {
      if (vars[1].contains(support)) {
        return true;
      }
    }
    stepCounter.add(supports.length);
    return false;
  }

  @Override
  public ESat isEntailed() {
    return isCompletelyInstantiated() ? ESat.eval(isSupported(vars[0].getValue())) : ESat.UNDEFINED;
  }
}

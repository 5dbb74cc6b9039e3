package retile.solver.choco;

import org.chocosolver.solver.constraints.Propagator;
import org.chocosolver.solver.constraints.PropagatorPriority;
import org.chocosolver.solver.exception.ContradictionException;
import org.chocosolver.solver.variables.IntVar;
import org.chocosolver.util.ESat;

/**
 * A propagator that filters until nothing changes, because Choco does not wake one for its own
 * removals. So when all its variables are fixed, it has seen their values and accepted them.
 */
abstract class FixpointPropagator extends Propagator<IntVar> {
  FixpointPropagator(IntVar[] variables, PropagatorPriority priority) {
    super(variables, priority, false);
  }

  /** Makes one pass, and returns whether it changed something that another pass would use. */
  abstract boolean filter() throws ContradictionException;

  @Override
  public final void propagate(int eventMask) throws ContradictionException {
    boolean changed = true;
    while (changed) {
      changed = filter();
    }
  }

  /** Choco asks this only to check a solution, which propagation has accepted. */
  @Override
  public final ESat isEntailed() {
    return isCompletelyInstantiated() ? ESat.TRUE : ESat.UNDEFINED;
  }
}

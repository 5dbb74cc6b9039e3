package retile.solver.choco;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.chocosolver.solver.constraints.Propagator;
import org.chocosolver.solver.constraints.PropagatorPriority;
import org.chocosolver.solver.exception.ContradictionException;
import org.chocosolver.solver.variables.IntVar;
import org.chocosolver.solver.variables.events.IntEventType;
import org.chocosolver.util.ESat;
import retile.allocation.reduce.SeparationRule;
import retile.allocation.reduce.StepCounter;

/** Once an item is placed, takes its tile or its zones from the other instances of a separation. */
final class SeparationPropagator extends Propagator<IntVar> {
  private final SeparationRule rule;
  private final int[] instanceOf;
  private final StepCounter stepCounter;

  SeparationPropagator(IntVar[] tiles, SeparationRule rule, StepCounter stepCounter) {
    super(members(tiles, rule), PropagatorPriority.BINARY, true);
    this.rule = rule;
    this.stepCounter = stepCounter;
    instanceOf = new int[vars.length];
    int next = 0;
    for (int instance = 0; instance < rule.instances().size(); instance++) {
      int end = next + rule.instances().get(instance).length;
      Arrays.fill(instanceOf, next, end, instance);
      next = end;
    }
  }

  private static IntVar[] members(IntVar[] tiles, SeparationRule rule) {
    List<IntVar> members = new ArrayList<>();
    for (int[] items : rule.instances()) {
      for (int item : items) {
        members.add(tiles[item]);
      }
    }
    return members.toArray(new IntVar[0]);
  }

  @Override
  public int getPropagationConditions(int index) {
    return IntEventType.instantiation();
  }

  @Override
  public void propagate(int eventMask) throws ContradictionException {
    for (int index = 0; index < vars.length; index++) {
      if (vars[index].isInstantiated()) {
        propagate(index, eventMask);
      }
    }
  }

  @Override
  public void propagate(int index, int eventMask) throws ContradictionException {
    // Choco does not wake a propagator for the items that its own removals place.
    Deque<Integer> placed = new ArrayDeque<>();
    placed.push(index);
    while (!placed.isEmpty()) {
      int item = placed.pop();
      for (int set : rule.setsOf()[vars[item].getValue()]) {
        for (int tile : rule.tilesOf()[set]) {
          stepCounter.add(8L * vars.length);
          for (int other = 0; other < vars.length; other++) {
            if (instanceOf[other] != instanceOf[item]
                && vars[other].removeValue(tile, this)
                && vars[other].isInstantiated()) {
              placed.push(other);
            }
          }
        }
      }
    }
  }

  @Override
  public ESat isEntailed() {
    return isCompletelyInstantiated() ? ESat.TRUE : ESat.UNDEFINED;
  }
}

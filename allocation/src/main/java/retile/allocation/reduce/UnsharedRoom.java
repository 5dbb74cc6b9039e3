package retile.allocation.reduce;

import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import retile.api.solver.IndexedInstance;
import retile.api.solver.IndexedProblem;
import retile.api.solver.Shape;

/** The room on a platform whose tiles hold one node each. */
final class UnsharedRoom implements PlatformRoom {
  private final IndexedProblem problem;
  private final ProblemReducer reducer;
  private final StepCounter stepCounter;
  private int freeTiles;

  UnsharedRoom(IndexedProblem problem, ProblemReducer reducer, StepCounter stepCounter) {
    this.problem = problem;
    this.reducer = reducer;
    this.stepCounter = stepCounter;
    freeTiles = usableTiles();
  }

  @Override
  public boolean mayFit(int instance) {
    return problem.instances().get(instance).shape().nodeCount() <= freeTiles;
  }

  @Override
  public void take(int instance) {
    freeTiles -= problem.instances().get(instance).shape().nodeCount();
  }

  @Override
  public Object rules(int index) {
    IndexedInstance instance = problem.instances().get(index);
    return List.of(instance.shape().index(), instance.spreadGroup());
  }

  private int usableTiles() {
    BitSet usable = new BitSet();
    for (Shape shape : problem.shapes()) {
      for (int node = 0; node < shape.nodeCount(); node++) {
        usable.or(shape.allowed(node));
        stepCounter.add(8 + problem.tileCount() / 16);
      }
    }
    return usable.cardinality();
  }

  @Override
  public int[][] extend(int[][] found, int from, int[][] before, boolean placing) {
    int[][] plan = found.clone();
    BitSet taken = new BitSet();
    BitSet wanted = new BitSet();
    for (int index = 0; index < plan.length; index++) {
      mark(taken, reducer.resources(index, plan[index]));
      mark(wanted, index < from ? plan[index] : before[index]);
    }
    for (int index = from; index < plan.length; index++) {
      if (before[index].length > 0 && count(taken, reducer.resources(index, before[index])) == 0) {
        plan[index] = before[index];
      } else if (placing) {
        plan[index] = leastConflicting(index, taken, wanted);
      }
      mark(taken, reducer.resources(index, plan[index]));
    }
    return plan;
  }

  private int[] leastConflicting(int index, BitSet taken, BitSet wanted) {
    int[] best = {};
    stepCounter.add(16);
    if (problem.instances().get(index).shape().nodeCount() > problem.tileCount()) {
      return best;
    }
    Optional<DecisionVariable> variable = reducer.instanceVariable(index);
    int least = Integer.MAX_VALUE;
    for (PlacementChoice choice :
        variable.isPresent() ? variable.get().choices() : new PlacementChoice[0]) {
      int conflicts = count(wanted, choice.tiles()) + choice.moves();
      if (conflicts < least && count(taken, choice.resources()) == 0) {
        least = conflicts;
        best = choice.tiles();
      }
      stepCounter.add(choice.resources().length);
    }
    return best;
  }

  private static void mark(BitSet set, int[] members) {
    for (int member : members) {
      set.set(member);
    }
  }

  private static int count(BitSet set, int[] members) {
    int count = 0;
    for (int member : members) {
      count += set.get(member) ? 1 : 0;
    }
    return count;
  }
}

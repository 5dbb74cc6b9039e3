package retile.allocation.reduce;

import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import retile.api.solver.IndexedInstance;
import retile.api.solver.IndexedProblem;
import retile.api.solver.Shape;

/**
 * Decides which instances run, in priority order. It asks the solver whether an instance fits
 * beside those admitted only if the incumbent, a count of tiles or the refusal of an equal instance
 * does not already tell.
 */
public final class InstanceAdmission {
  private final IndexedProblem problem;
  private final ProblemReducer reducer;
  private final StepCounter stepCounter;

  /** Prepares for one solve. */
  public InstanceAdmission(
      IndexedProblem problem, ProblemReducer reducer, StepCounter stepCounter) {
    this.problem = problem;
    this.reducer = reducer;
    this.stepCounter = stepCounter;
  }

  /**
   * Optimises the first criterion. Afterwards the incumbent runs exactly the instances returned.
   *
   * @param fit returns a plan that runs just the given instances, or nothing if none exists
   */
  public BitSet admit(Incumbent incumbent, Function<BitSet, Optional<int[][]>> fit) {
    BitSet running = new BitSet();
    Set<List<Integer>> refused = new HashSet<>();
    int room = usableTiles();
    int[][] plan = incumbent.plan();
    for (int index = 0; index < plan.length; index++) {
      IndexedInstance instance = problem.instances().get(index);
      int nodes = instance.shape().nodeCount();
      // The admitted set only grows, so an instance equal to a refused one cannot fit either.
      List<Integer> rules = List.of(instance.shape().index(), instance.spreadGroup());
      running.set(index);
      stepCounter.add(16);
      if (plan[index].length == 0 && nodes <= room && !refused.contains(rules)) {
        Optional<int[][]> found = fit.apply(running);
        if (found.isPresent()) {
          plan = complete(found.get(), index + 1, plan, incumbent);
        } else {
          refused.add(rules);
        }
      }
      if (plan[index].length == 0) {
        running.clear(index);
      } else {
        room -= nodes;
      }
    }
    return running;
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

  /**
   * Adds the lower priorities to a plan: first those that can stay, in case time runs out, and then
   * the others greedily. Each instance that finds room saves the solver a search.
   */
  private int[][] complete(int[][] found, int from, int[][] before, Incumbent incumbent) {
    incumbent.improve(extend(found, from, before, false));
    int[][] plan = extend(found, from, before, true);
    incumbent.improve(plan);
    return plan;
  }

  private int[][] extend(int[][] found, int from, int[][] before, boolean placing) {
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

package retile.allocation.reduce;

import java.util.BitSet;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * Decides which instances run, in priority order. It asks the solver whether an instance fits
 * beside those admitted only if the incumbent, a count or the refusal of an equal instance does not
 * already tell.
 */
final class InstanceAdmission {
  private final PlatformRoom room;
  private final StepCounter stepCounter;

  /** Prepares for one solve. */
  InstanceAdmission(PlatformRoom room, StepCounter stepCounter) {
    this.room = room;
    this.stepCounter = stepCounter;
  }

  /**
   * Optimises the first criterion. Afterwards the incumbent runs exactly the instances returned.
   *
   * @param fit returns a plan that runs just the given instances, or nothing if none exists
   */
  BitSet admit(Incumbent incumbent, Function<BitSet, Optional<int[][]>> fit) {
    BitSet running = new BitSet();
    Set<Object> refused = new HashSet<>();
    int[][] plan = incumbent.plan();
    for (int index = 0; index < plan.length; index++) {
      running.set(index);
      stepCounter.add(16);
      // The admitted set only grows, so an instance equal to a refused one cannot fit either.
      if (plan[index].length == 0 && room.mayFit(index) && !refused.contains(room.rules(index))) {
        Optional<int[][]> found = fit.apply(running);
        if (found.isPresent()) {
          plan = complete(found.get(), index + 1, plan, incumbent);
        } else {
          refused.add(room.rules(index));
        }
      }
      if (plan[index].length == 0) {
        running.clear(index);
      } else {
        room.take(index);
      }
    }
    return running;
  }

  /**
   * Adds the lower priorities to a plan: first those that can stay, in case time runs out, and then
   * the others greedily. Each instance that finds room saves the solver a search.
   */
  private int[][] complete(int[][] found, int from, int[][] before, Incumbent incumbent) {
    incumbent.improve(room.extend(found, from, before, false));
    int[][] plan = room.extend(found, from, before, true);
    incumbent.improve(plan);
    return plan;
  }
}

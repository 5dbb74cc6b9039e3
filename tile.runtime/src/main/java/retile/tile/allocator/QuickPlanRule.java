package retile.tile.allocator;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import retile.api.allocation.Allocation;
import retile.api.allocation.Verdict;
import retile.api.model.Instance;
import retile.api.model.Plan;
import retile.api.model.Problem;
import retile.tile.plan.EpochState;
import retile.tile.plan.PeerIndex;
import retile.tile.plan.View;

/** Judges whether a plan is worth committing before the solver has finished with the problem. */
final class QuickPlanRule {
  private final EpochState epochState;
  private final View target;
  private final List<Instance> instances;
  private final Set<String> known = new HashSet<>();
  private final Set<String> working;

  /** Finds which instances of the committed plan still work under the faults of the next view. */
  QuickPlanRule(Allocation allocation, PeerIndex peers, EpochState epochState, View target) {
    this.epochState = epochState;
    this.target = target;

    instances = target.byPriority();
    epochState.instances().forEach(instance -> known.add(instance.name()));
    working = new HashSet<>(epochState.plan().placement().keySet());
    Problem faultsAlone =
        epochState
            .system()
            .problem()
            .withCordoned(Set.of())
            .withFaults(epochState.peers().faults(target))
            .withPrevious(epochState.plan())
            .avoiding(peers.avoided(target));
    if (allocation.check(faultsAlone, epochState.plan()) instanceof Verdict.Invalid invalid) {
      invalid.violations().forEach(violation -> working.remove(violation.instance()));
    }
    working.removeAll(target.held());
  }

  /**
   * Returns whether a plan brings back an instance that is down, at the cost of lower priorities
   * only. So does a plan that changes nothing but the view: committing a fault that flaps is what
   * makes its readmission wait longer. And so does one that names another active replica.
   */
  boolean isWorthCommitting(Plan plan) {
    for (Instance instance : instances) {
      boolean runs = !plan.tilesOf(instance.name()).isEmpty();
      if (known.contains(instance.name()) && runs != working.contains(instance.name())) {
        return runs;
      }
    }
    return !target.active().equals(epochState.view().active())
        || (plan.equals(epochState.plan())
            && !target.equals(epochState.view())
            && target.operatorSettings().equals(epochState.view().operatorSettings()));
  }
}

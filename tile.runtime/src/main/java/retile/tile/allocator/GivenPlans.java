package retile.tile.allocator;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import retile.api.allocation.Allocation;
import retile.api.model.Plan;
import retile.api.status.Order;
import retile.tile.plan.Decision;
import retile.tile.plan.EpochState;
import retile.tile.plan.OperatorSettings;
import retile.tile.plan.PeerIndex;
import retile.tile.plan.Proposal;
import retile.tile.plan.View;

/** The plans that follow from a view with no solver. Voters check them like any other. */
final class GivenPlans {
  private GivenPlans() {}

  /** Returns the view to plan for. The plan that records a stop takes no other change with it. */
  static View viewFor(EpochState epochState, View merged) {
    long next = epochState.epoch() + 1;
    View committed = epochState.view();
    return merged.operatorSettings().lastStop() == next
        ? committed.withOperatorSettings(committed.operatorSettings().stoppedIn(next))
        : merged;
  }

  /** Returns the next plan, if it needs no solver. */
  static Optional<Proposal> planFor(
      EpochState epochState, View target, PeerIndex peers, Allocation allocation) {
    long next = epochState.epoch() + 1;
    View committed = epochState.view();
    OperatorSettings settings = target.operatorSettings();
    if (settings.lastRebalance() == next) {
      Map<String, List<String>> placement = new LinkedHashMap<>(epochState.plan().placement());
      placement.putAll(settings.rebalanced().placement());
      // It has more moves than the best plan. If a fault has made it invalid, a solver takes over.
      Proposal moved =
          new Proposal(
              new Decision(next, target, epochState.plan(), new Plan(placement)),
              false,
              Order.Rebalance.SOLVER,
              0);
      return peers.check(allocation, moved).map(valid -> moved);
    }
    // The committed plan is as good with another active replica, or after a stop, as it was before.
    boolean stands =
        settings.lastStop() == next
            || (target.equals(committed)
                ? epochState.isStop()
                : target.withActive(committed.active()).equals(committed));
    Proposal last = epochState.committed();
    return stands
        ? Optional.of(
            new Proposal(
                new Decision(next, target, epochState.plan(), epochState.plan()),
                last.optimal(),
                last.solver(),
                0))
        : Optional.empty();
  }
}

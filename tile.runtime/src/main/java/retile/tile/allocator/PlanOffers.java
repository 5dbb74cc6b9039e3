package retile.tile.allocator;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import retile.api.allocation.Allocation;
import retile.api.model.Plan;
import retile.tile.agreement.Majority;
import retile.tile.host.DecisionLog;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.EpochState;
import retile.tile.plan.Proposal;
import retile.tile.plan.ProtocolIntervals;
import retile.tile.solve.SolveTask;

/**
 * The plans that the allocators would vote for. Each votes only once in a ballot, so they compare
 * plans first, and all back the best.
 */
final class PlanOffers {
  private final PeerEndpoint endpoint;
  private final Allocation allocation;
  private final StoppedAllocators stopped;
  private final Map<Integer, Proposal> offers = new HashMap<>();
  private @Nullable SolveTask awaited;
  private long awaitedSince;

  PlanOffers(PeerEndpoint endpoint, Allocation allocation, StoppedAllocators stopped) {
    this.stopped = stopped;
    this.endpoint = endpoint;
    this.allocation = allocation;
  }

  void onOffer(int allocator, Proposal proposal) {
    if (!proposal.equals(offers.get(allocator))
        && endpoint.peers().check(allocation, proposal).isPresent()) {
      offers.put(allocator, proposal);
    }
  }

  boolean improveOn(EpochState epochState) {
    return !offers.isEmpty()
        && offers.values().stream().anyMatch(offer -> epochState.isImprovedBy(offer));
  }

  /** Returns whether another allocator offers, for the same problem, a plan that passes a test. */
  boolean anyFor(SolveTask solve, Predicate<Plan> test) {
    return offers.values().stream()
        .map(Proposal::decision)
        .anyMatch(offer -> solve.isFor(offer.epoch(), offer.view()) && test.test(offer.plan()));
  }

  /**
   * Returns whether another allocator has settled for a plan without a proof, for the same problem.
   */
  boolean anyUnprovenFor(SolveTask solve) {
    return offers.values().stream()
        .anyMatch(
            offer ->
                !offer.optimal() && solve.isFor(offer.decision().epoch(), offer.decision().view()));
  }

  void clear() {
    offers.clear();
  }

  /**
   * Returns the best offer for a problem: once a majority has proven it, or every allocator that
   * still answers has offered, or the others have had a whole solve's time to beat it.
   */
  Optional<Proposal> choose(SolveTask solve, List<Integer> allocators) {
    List<Proposal> given = new ArrayList<>();
    boolean complete = true;
    for (int allocator : allocators) {
      Proposal offer = allocator == endpoint.self() ? solve.offer() : offers.get(allocator);
      if (offer != null && solve.isFor(offer.decision().epoch(), offer.decision().view())) {
        given.add(offer);
      } else {
        complete &= endpoint.liveness().isLost(allocator) || stopped.contains(allocator);
      }
    }
    if (given.isEmpty()) {
      return Optional.empty();
    }
    if (awaited != solve) {
      awaited = solve;
      awaitedSince = endpoint.now();
    }
    Proposal best =
        Collections.min(
            given,
            Comparator.comparing((Proposal offer) -> offer.decision().plan(), solve.order())
                .thenComparing(offer -> !offer.optimal()));
    solve.compare(best.decision().plan());
    long proofs =
        given.stream()
            .filter(offer -> offer.optimal() && offer.decision().equals(best.decision()))
            .count();
    ProtocolIntervals intervals = endpoint.peers().intervals();
    String reason;
    if (Majority.holds(proofs, allocators.size())) {
      reason = "a majority has proven it best";
    } else if (complete && Majority.holds(given.size(), allocators.size())) {
      reason = "every allocator that answers has offered, and none beats it";
    } else if (endpoint.now() - awaitedSince
        >= intervals.solveLimitMillis() + intervals.timeoutMillis()) {
      reason = "the others have had a whole solve's time to beat it";
    } else {
      endpoint
          .decisions()
          .logChange(
              DecisionLog.Topic.OFFER,
              "offer",
              text ->
                  "waits for more offers of plan "
                      + best.decision().epoch()
                      + ": no majority has proven one best");
      return Optional.empty();
    }
    endpoint
        .decisions()
        .logChange(
            DecisionLog.Topic.OFFER, "offer", text -> "chooses " + text.plan(best) + ": " + reason);
    return Optional.of(best);
  }
}

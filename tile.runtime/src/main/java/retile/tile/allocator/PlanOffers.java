package retile.tile.allocator;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import retile.api.allocation.Allocation;
import retile.tile.agreement.Majority;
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
  private final PeerEndpoint station;
  private final Allocation allocation;
  private final StoppedAllocators stopped;
  private final Map<Integer, Proposal> offers = new HashMap<>();
  private @Nullable SolveTask awaited;
  private long awaitedSince;

  PlanOffers(PeerEndpoint station, Allocation allocation, StoppedAllocators stopped) {
    this.stopped = stopped;
    this.station = station;
    this.allocation = allocation;
  }

  void onOffer(int allocator, Proposal proposal) {
    if (!proposal.equals(offers.get(allocator))
        && station.roster().check(allocation, proposal).isPresent()) {
      offers.put(allocator, proposal);
    }
  }

  boolean improveOn(EpochState term) {
    return !offers.isEmpty()
        && offers.values().stream().anyMatch(offer -> term.isImprovedBy(offer.decision()));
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
      Proposal offer = allocator == station.self() ? solve.answer() : offers.get(allocator);
      if (offer != null && solve.isFor(offer.decision().epoch(), offer.decision().view())) {
        given.add(offer);
      } else {
        complete &= station.contacts().isLost(allocator) || stopped.contains(allocator);
      }
    }
    if (given.isEmpty()) {
      return Optional.empty();
    }
    if (awaited != solve) {
      awaited = solve;
      awaitedSince = station.now();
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
    ProtocolIntervals pace = station.roster().pace();
    boolean ripe =
        Majority.holds(proofs, allocators.size())
            || (complete && Majority.holds(given.size(), allocators.size()))
            || station.now() - awaitedSince >= pace.solveLimit() + pace.timeout();
    return ripe ? Optional.of(best) : Optional.empty();
  }
}

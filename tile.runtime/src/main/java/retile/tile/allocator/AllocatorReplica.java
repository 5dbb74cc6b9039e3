package retile.tile.allocator;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import retile.api.allocation.Allocation;
import retile.api.voting.Voting;
import retile.tile.agreement.Ballot;
import retile.tile.net.PeerEndpoint;
import retile.tile.net.Retransmitter;
import retile.tile.plan.EpochState;
import retile.tile.plan.Proposal;
import retile.tile.plan.ProtocolIntervals;
import retile.tile.plan.View;
import retile.tile.solve.SolveTask;
import retile.tile.solve.SolverSelector;
import retile.tile.wire.Message;

/**
 * One allocator replica, placed or standing in: it watches the platform, solves, and picks the plan
 * to vote for.
 */
public final class AllocatorReplica {
  private static final long REVIEW_INTERVAL_MILLIS = 5_000;

  private final PeerEndpoint station;
  private final Allocation allocation;
  private final SolverSelector solvers;
  private final StoppedAllocators stopped;
  private final ReadmissionDelay tileProbation;
  private final ReadmissionDelay linkProbation;
  private final BlameEvidence charges;
  private final OrderRequests petitions;
  private final ViewMerger sights;
  private final PlanOffers offers;
  private final Retransmitter sightRepeater;
  private final Retransmitter offerRepeater;
  private EpochState term;
  private Ballot ballot;
  private @Nullable FailureDetector watch;
  private @Nullable SolveTask solve;
  private boolean opinionOwed;
  private long reviewAt;

  /** Starts with no ballot to serve. */
  public AllocatorReplica(ReplicaContext context, Allocation allocation, Voting voting) {
    this.allocation = allocation;
    station = context.station();
    solvers = context.solvers();
    term = context.term();
    stopped = context.stopped();
    ballot = term.firstBallot();
    scheduleReview();
    tileProbation = context.tileDelay();
    linkProbation = context.linkDelay();
    charges = new BlameEvidence(station, allocation);
    petitions = new OrderRequests(station);
    sights = new ViewMerger(station.roster(), voting);
    offers = new PlanOffers(station, allocation, stopped);
    sightRepeater = new Retransmitter(station);
    offerRepeater = new Retransmitter(station);
  }

  /**
   * Returns whether no solver is at work, and no opinion on the newest plan is still to be sent.
   */
  boolean isIdle() {
    return solve == null || (!opinionOwed && solve.answer() != null);
  }

  /** Moves to a newer term. A solver still at work on its plan goes on, as a cross-check. */
  void enter(EpochState next) {

    term = next;
    charges.settle(next.view());
    offers.clear();
    scheduleReview();
    if (solve != null && solve.isFor(next.epoch(), next.view())) {
      solve.compare(next.plan());
      opinionOwed = true;
    } else {
      cancel();
    }
  }

  /** Tells the current ballot, and whether this tile is one of its allocators. */
  void serve(Ballot current, boolean named) {
    ballot = current;
    if (!named) {
      watch = null;
    } else if (watch == null) {
      watch = new FailureDetector(station, charges, petitions, tileProbation, linkProbation);
    }
  }

  /** Takes a sight, an offer, a confession, an accusation or a petition. */
  void receive(int from, Message message) {
    if (message instanceof Message.Sight sight && sight.epoch() >= term.epoch()) {
      sights.onSight(from, sight, station.now());
    } else if (message instanceof Message.Offer offer
        && term.isFollowedBy(offer.proposal().decision())) {
      offers.onOffer(from, offer.proposal());
    } else if (message instanceof Message.Confession confession
        && confession.epoch() == term.epoch()) {
      charges.onConfession(from, confession);
    } else if (message instanceof Message.Accusation accusation
        && accusation.epoch() == term.epoch()) {
      charges.onAccusation(from, accusation);
    } else if (message instanceof Message.Petition petition && petition.epoch() >= term.epoch()) {
      petitions.onPetition(from, petition);
    }
  }

  /** Surveys the platform, and tells the ballot's allocators. */
  void look() {
    View view = watch == null ? null : watch.look(term);
    if (view != null) {
      sightRepeater.send(ballot.allocators(), new Message.Sight(term.epoch(), view));
    }
  }

  /** Solves for the merged view if it calls for a plan, and returns the plan to vote for. */
  Optional<Proposal> advance() {
    View target =
        watch == null ? null : sights.merged(term, ballot.allocators(), station.now()).orElse(null);
    boolean due = target != null && isDue(target);
    if (target == null || (!due && station.now() < reviewAt)) {
      finish();
      return Optional.empty();
    }
    if (solve == null || !solve.isFor(term.epoch() + 1, target)) {
      cancel();
      solve = new SolveTask(solvers, allocation, station.roster(), term, target);
    }
    solve.tick();
    Optional<Proposal> choice = due ? offers.choose(solve, ballot.allocators()) : Optional.empty();
    Proposal own = solve.answer();
    if (own != null && (due || term.isImprovedBy(own.decision()))) {
      offerRepeater.send(ballot.allocators(), new Message.Offer(own));
    } else if (own != null) {
      reviewAt = own.optimal() ? Long.MAX_VALUE : station.now() + REVIEW_INTERVAL_MILLIS;
      cancel();
    }
    return choice;
  }

  /** Stops solving. */
  void cancel() {
    if (solve != null) {
      solve.cancel();
    }
    solve = null;
    opinionOwed = false;
  }

  /**
   * A later ballot commits even an unchanged plan, since a member may hold an acceptance until
   * then. Not so if the first ballot's allocators are stopped: the next epoch's would be too, and
   * plan would follow plan without end.
   */
  private boolean isDue(View target) {
    return term.epoch() == 0
        || (ballot.round() > 0 && !stopped.block(term.firstBallot()))
        || !target.equals(term.view())
        || offers.improveOn(term);
  }

  /**
   * A plan that drops something is solved again when idle, until that is proven necessary. Solvers
   * that were out of time, away or wrong must not keep an application down for good.
   */
  private void scheduleReview() {
    ProtocolIntervals pace = station.roster().pace();
    reviewAt =
        term.dropsAny() ? station.now() + pace.solveLimit() + pace.timeout() : Long.MAX_VALUE;
  }

  /** Lets the last solve end, and tells every tile whether it found the committed plan. */
  private void finish() {
    if (solve == null) {
      return;
    }
    solve.tick();
    Proposal first = solve.firstAnswer();
    if (opinionOwed && first != null) {
      opinionOwed = false;
      boolean agrees = first.decision().plan().equals(term.plan());
      station.broadcast(
          station.roster().tiles(), new Message.Opinion(term.epoch(), first.solver(), agrees));
    }
  }
}

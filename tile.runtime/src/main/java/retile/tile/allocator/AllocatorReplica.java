package retile.tile.allocator;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import retile.api.allocation.Allocation;
import retile.api.host.Event;
import retile.api.host.EventSink;
import retile.api.model.Plan;
import retile.api.voting.Voting;
import retile.tile.agreement.Ballot;
import retile.tile.host.DecisionLog;
import retile.tile.net.PeerEndpoint;
import retile.tile.net.Retransmitter;
import retile.tile.plan.Decision;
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

  private final PeerEndpoint endpoint;
  private final Allocation allocation;
  private final SolverSelector solvers;
  private final StoppedAllocators stopped;
  private final ReadmissionDelay tileDelay;
  private final ReadmissionDelay linkDelay;
  private final DeathCounter deaths;
  private final NodeReports reports;
  private final FailureMoves failureMoves;
  private final EventSink events;
  private final BlameEvidence blameEvidence;
  private final OrderRequests orderRequests;
  private final ViewMerger viewMerger;
  private final PlanOffers offers;
  private final Retransmitter viewSender;
  private final Retransmitter offerSender;
  private EpochState epochState;
  private Ballot ballot;
  private @Nullable FailureDetector detector;
  private ActiveReplicas activeReplicas;
  private @Nullable SolveTask solve;
  private @Nullable View ownView;
  private boolean opinionPending;
  private long reviewAt;
  private @Nullable QuickPlanRule quickPlanRule;
  private long solveStartedAt;
  private long dueSince = Long.MAX_VALUE;
  private long regionLostAt = Long.MAX_VALUE;
  private boolean reportedNoRegion;

  /** Starts with no ballot to serve. */
  public AllocatorReplica(ReplicaContext context, Allocation allocation, Voting voting) {
    this.allocation = allocation;
    endpoint = context.endpoint();
    solvers = context.solvers();
    epochState = context.epochState();
    stopped = context.stopped();
    deaths = context.deaths();
    reports = context.reports();
    failureMoves = new FailureMoves(endpoint.peers(), allocation, reports, context.avoidanceAges());
    activeReplicas = new ActiveReplicas(endpoint, reports);
    events = context.events();
    ballot = epochState.firstBallot();
    scheduleReview();
    tileDelay = context.tileDelay();
    linkDelay = context.linkDelay();
    blameEvidence = new BlameEvidence(endpoint, allocation);
    orderRequests = new OrderRequests(endpoint);
    viewMerger = new ViewMerger(endpoint::peers, voting);
    offers = new PlanOffers(endpoint, allocation, stopped);
    viewSender = new Retransmitter(endpoint);
    offerSender = new Retransmitter(endpoint);
  }

  /**
   * Returns whether no solver is at work, and no opinion on the newest plan is still to be sent.
   */
  boolean isIdle() {
    return solve == null || (!opinionPending && solve.answer() != null);
  }

  /** Moves to a newer epoch. A solver still at work on its plan goes on, as a cross-check. */
  void enter(EpochState next) {

    epochState = next;
    ownView = null;
    dueSince = Long.MAX_VALUE;
    blameEvidence.dropAnswered(next.view());
    offers.clear();
    scheduleReview();
    if (solve != null && solve.isFor(next.epoch(), next.view())) {
      solve.compare(next.plan());
      opinionPending = true;
    } else {
      cancel();
    }
  }

  /** Tells the current ballot, and whether this tile is one of its allocators. */
  void serve(Ballot current, boolean named) {
    ballot = current;
    if (!named) {
      detector = null;
    } else if (detector == null) {
      detector =
          new FailureDetector(endpoint, blameEvidence, orderRequests, tileDelay, linkDelay, deaths);
      activeReplicas = new ActiveReplicas(endpoint, reports);
    }
  }

  /** Takes a view, an offer, evidence for a blame, or a request for other settings. */
  void receive(int from, Message message) {
    if (message instanceof Message.ViewReport viewReport
        && viewReport.epoch() >= epochState.epoch()) {
      viewMerger.onViewReport(from, viewReport, endpoint.now());
    } else if (message instanceof Message.Offer offer
        && epochState.isFollowedBy(offer.proposal().decision())) {
      offers.onOffer(from, offer.proposal());
    } else if (message instanceof Message.WrongAnswerReport wrongAnswerReport
        && wrongAnswerReport.epoch() == epochState.epoch()) {
      blameEvidence.onWrongAnswerReport(from, wrongAnswerReport);
    } else if (message instanceof Message.OutvotedReport outvotedReport
        && outvotedReport.epoch() == epochState.epoch()) {
      blameEvidence.onOutvotedReport(from, outvotedReport);
    } else if (message instanceof Message.SettingsRequest request
        && request.epoch() >= epochState.epoch()) {
      orderRequests.onRequest(from, request);
    }
  }

  /** Runs the failure detector, and sends its view to the ballot's allocators. */
  void detect() {
    View view = detector == null ? null : withNodes(detector.detect(epochState), detector);
    ownView = view;
    if (view != null) {
      viewSender.send(ballot.allocators(), new Message.ViewReport(epochState.epoch(), view));
    }
  }

  /**
   * What tiles say of their nodes needs no probe, so a role passes even while the detector holds
   * its first view of an epoch back.
   */
  private @Nullable View withNodes(@Nullable View platform, FailureDetector source) {
    if (platform != null) {
      return activeReplicas.choose(epochState, failureMoves.choose(epochState, platform));
    }
    View roles =
        source.hasQuorum(epochState)
            ? activeReplicas.choose(epochState, epochState.view())
            : epochState.view();
    return roles.equals(epochState.view()) ? null : roles;
  }

  /** Solves for the merged view if it calls for a plan, and returns the plan to vote for. */
  Optional<Proposal> advance() {
    View target =
        detector == null
            ? null
            : viewMerger
                .merged(epochState, ballot.allocators(), endpoint.now())
                .map(merged -> failureMoves.lift(epochState, merged))
                .orElse(null);
    if (target != null && !hasRegion(target)) {
      finish();
      return Optional.empty();
    }
    boolean due = target != null && isDue(target);
    dueSince = due ? Math.min(dueSince, endpoint.now()) : Long.MAX_VALUE;
    if (target == null || (!due && endpoint.now() < reviewAt)) {
      if (ownView != null && !ownView.equals(epochState.view())) {
        endpoint
            .decisions()
            .logChange(
                DecisionLog.Topic.SOLVE,
                "solve",
                text ->
                    "does not solve for plan "
                        + (epochState.epoch() + 1)
                        + " yet: no majority of the allocators sees the change that it sees");
      }
      finish();
      return Optional.empty();
    }
    if (solve == null || !solve.isFor(epochState.epoch() + 1, target)) {
      cancel();
      endpoint
          .decisions()
          .log(
              DecisionLog.Topic.SOLVE,
              text ->
                  "solves for plan "
                      + (epochState.epoch() + 1)
                      + " ("
                      + text.view(target)
                      + "): "
                      + reasonToSolve(target, due));
      solve =
          new SolveTask(
              solvers,
              allocation,
              endpoint.peers(),
              new Decision(epochState.epoch() + 1, target, epochState.plan(), Plan.EMPTY),
              endpoint.decisions());
      solveStartedAt = endpoint.now();
      quickPlanRule = null;
      keepPlanIfOnlyRolesPass(solve, target);
    }
    solve.tick();
    if (solve.offer() == null && isSolveOverdue(solve, target)) {
      considerQuickPlan(solve, target);
    }
    Optional<Proposal> choice = due ? offers.choose(solve, ballot.allocators()) : Optional.empty();
    Proposal own = solve.offer();
    if (own != null && (due || epochState.isImprovedBy(own))) {
      offerSender.send(ballot.allocators(), new Message.Offer(own));
    } else if (own != null) {
      reviewAt = own.optimal() ? Long.MAX_VALUE : endpoint.now() + REVIEW_INTERVAL_MILLIS;
      cancel();
    }
    return choice;
  }

  /**
   * The committed plan is as good with another active replica as it was before, so no solver is
   * awaited.
   */
  private void keepPlanIfOnlyRolesPass(SolveTask running, View target) {
    View committed = epochState.view();
    if (!target.equals(committed) && target.withActive(committed.active()).equals(committed)) {
      Proposal last = epochState.committed();
      running.settleFor(
          new Proposal(
              new Decision(epochState.epoch() + 1, target, epochState.plan(), epochState.plan()),
              last.optimal(),
              last.solver(),
              0));
    }
  }

  /** Without a region every plan would drop everything, and so stop work that is still healthy. */
  private boolean hasRegion(View target) {
    boolean found = endpoint.peers().hasRegion(target);
    regionLostAt = found ? Long.MAX_VALUE : Math.min(regionLostAt, endpoint.now());
    // Tiles that have just come back are not readmitted at once, which is no cause for alarm.
    boolean lasts =
        !found && endpoint.now() - regionLostAt >= 2 * endpoint.peers().intervals().timeoutMillis();
    if (lasts && !reportedNoRegion) {
      events.emit(
          new Event.Notice(
              "no-region",
              "no two healthy tiles have a live link, so no plan is made, and the nodes that run go on"));
    }
    reportedNoRegion = lasts;
    return found;
  }

  /**
   * A repair may wait two thirds of a timeout for the best plan. That counts from the first sign of
   * a change, so a view that was held back, or that keeps changing, leaves the solver less. An
   * allocator that is new in this epoch saw that sign late, so it goes by another that has stopped
   * waiting. A replica that is to become active waits for the solver hardly at all.
   */
  private boolean isSolveOverdue(SolveTask running, View target) {
    long timeout = endpoint.peers().intervals().timeoutMillis();
    long since = Math.min(solveStartedAt, detector == null ? Long.MAX_VALUE : detector.changedAt());
    return epochState.epoch() > 0
        && endpoint.now() >= solveStartedAt + timeout / 8
        && (endpoint.now() >= since + timeout * 2 / 3
            || offers.anyUnprovenFor(running)
            || !target.active().equals(epochState.view().active()));
  }

  private void considerQuickPlan(SolveTask running, View target) {
    if (quickPlanRule == null) {
      quickPlanRule = new QuickPlanRule(allocation, endpoint.peers(), epochState, target);
    }
    ProtocolIntervals intervals = endpoint.peers().intervals();
    Proposal quick = running.bestSoFar();
    boolean starved =
        dueSince < solveStartedAt
            && endpoint.now() - dueSince
                >= 2 * intervals.solveLimitMillis() + intervals.timeoutMillis();
    if (starved
        || quickPlanRule.isWorthCommitting(quick.decision().plan())
        || offers.anyFor(running, quickPlanRule::isWorthCommitting)) {
      running.settleFor(
          new Proposal(
              quick.decision(), false, quick.solver(), (double) (endpoint.now() - solveStartedAt)));
      endpoint
          .decisions()
          .log(
              DecisionLog.Topic.SOLVE,
              text ->
                  "offers "
                      + text.plan(quick)
                      + " before it is proven best: "
                      + (starved
                          ? "the view keeps changing"
                          : "the repair cannot wait for the solver"));
    }
  }

  /** Stops solving. */
  void cancel() {
    if (solve != null) {
      solve.cancel();
    }
    solve = null;
    opinionPending = false;
  }

  /**
   * A later ballot commits even an unchanged plan, since a member may hold an acceptance until
   * then. Not so if the first ballot's allocators are stopped: the next epoch's would be too, and
   * plan would follow plan without end.
   */
  private boolean isDue(View target) {
    return epochState.epoch() == 0
        || (ballot.round() > 0 && !stopped.block(epochState.firstBallot()))
        || !target.equals(epochState.view())
        || offers.improveOn(epochState);
  }

  private String reasonToSolve(View target, boolean due) {
    if (!due) {
      return epochState.awaitsProof()
          ? "the plan is not yet proven best"
          : "the plan drops an instance, which is not yet proven necessary";
    } else if (epochState.epoch() == 0) {
      return "there is no plan yet";
    } else if (!target.equals(epochState.view())) {
      return "a majority of the allocators sees this change";
    }
    return offers.improveOn(epochState)
        ? "another allocator offers a better plan"
        : "a later ballot must commit a plan, even an unchanged one";
  }

  /**
   * A plan that drops something is solved again when idle, until that is proven necessary. Solvers
   * that were out of time, away or wrong must not keep an application down for good. A quick plan
   * is solved again at once.
   */
  private void scheduleReview() {
    ProtocolIntervals intervals = endpoint.peers().intervals();
    reviewAt =
        epochState.awaitsProof()
            ? endpoint.now()
            : epochState.dropsAny()
                ? endpoint.now() + intervals.solveLimitMillis() + intervals.timeoutMillis()
                : Long.MAX_VALUE;
  }

  /** Lets the last solve end, and tells every tile whether it found the committed plan. */
  private void finish() {
    if (solve == null) {
      return;
    }
    solve.tick();
    Proposal first = solve.firstAnswer();
    if (opinionPending && first != null) {
      opinionPending = false;
      boolean agrees = first.decision().plan().equals(epochState.plan());
      endpoint.broadcast(new Message.Opinion(epochState.epoch(), first.solver(), agrees));
    }
  }
}

package retile.tile.node;

import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import retile.api.host.Event;
import retile.api.model.Instance;
import retile.tile.host.DecisionLog;
import retile.tile.host.NodeRunner;
import retile.tile.host.TileHost;
import retile.tile.host.TileNodeContext;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.Assignment;
import retile.tile.plan.EpochState;
import retile.tile.plan.NodeId;
import retile.tile.wire.Message;

/** One node on this tile: starts it, reports it, and starts it again if it fails or hangs. */
public final class NodeSupervisor {

  private static final String DOES_NOT_STOP = "it does not stop, and is cut off";

  private static final String LEASE_LOST =
      "its lease ran out, as its tile has no quorum or was not running";

  private final PeerEndpoint endpoint;
  private final TileHost host;
  private final NodeConnector connector;
  private final StuckNodeMonitor stuckNodes;
  private final NodePermit permit;
  private final FailureCount failures;
  private EpochState epochState;
  private Assignment assignment;
  private @Nullable NodeAttempt attempt;
  private @Nullable String failure;
  private boolean inPlace = true;
  private boolean running;
  private boolean leaving;
  private boolean ended;

  private boolean stopAwaited;

  /**
   * Whether the run may have to be told that it is active, for the first time or with a newer
   * token.
   */
  private boolean activationDue;

  private long startAt;
  private long readyAt;

  NodeSupervisor(
      PeerEndpoint endpoint,
      TileHost host,
      NodeConnector connector,
      StuckNodeMonitor stuckNodes,
      NodePermit permit,
      FailureCount failures,
      EpochState epochState,
      Assignment assignment) {
    this.endpoint = endpoint;
    this.host = host;
    this.connector = connector;
    this.stuckNodes = stuckNodes;
    this.permit = permit;
    this.failures = failures;
    this.epochState = epochState;
    this.assignment = assignment;
  }

  /** Returns the node, as the last plan that had it in place defines it. */
  public Assignment assignment() {
    return assignment;
  }

  /** Returns whether the node has stopped for good, and so takes no more room on the tile. */
  public boolean hasEnded() {
    return ended;
  }

  public boolean isRunning() {
    return running;
  }

  /** Returns whether the node has been told to stop. */
  public boolean isLeaving() {
    return leaving;
  }

  /** Returns whether the node runs, and has not been told to stop. */
  public boolean isServing() {
    return running
        && !leaving
        && attempt != null
        && !attempt.isStopping()
        && attempt.killedFor() == null;
  }

  /**
   * Returns whether the node is an old copy whose replacement waits for its end or its last
   * snapshot.
   */
  public boolean isStopAwaited() {
    return stopAwaited;
  }

  /** Returns why the node last failed, until it runs again. */
  public Optional<String> failure() {
    return Optional.ofNullable(failure);
  }

  /** Returns how often the node has failed in a row on this tile. */
  public int failuresInARow() {
    return failures.inARow();
  }

  /** Returns whether the node has ever been ready for a good while on this tile. */
  public boolean hasWorked() {
    return failures.hasWorked();
  }

  /** Returns why the node may not start or become active yet. */
  Optional<String> waiting() {
    return permit.waiting();
  }

  /** Describes the node's copy, if one has been started and has not ended. */
  Optional<Message.NodeState> state() {
    return Optional.ofNullable(attempt)
        .map(
            copy ->
                new Message.NodeState(
                    assignment.id(),
                    assignment.instance().application().name(),
                    isServing(),
                    copy.context().isActive()));
  }

  /** Takes it that the tile to which the plan moves this node waits for the old copy's end. */
  void onStopAwaited() {
    stopAwaited |= !isInPlace();
  }

  /** Returns whether the plan lets the node stay as it is. */
  public boolean isInPlace() {
    return inPlace && !leaving;
  }

  void enter(EpochState next) {
    // Another replica may have been active, with a higher token, under a plan that this tile
    // missed.
    activationDue |= next.epoch() > epochState.epoch() + 1 && !assignment.supervision().fenced();
    epochState = next;
    stopAwaited = false;
    takeNameFrom(next);
    Assignment wanted = next.assignment(endpoint.self(), assignment.id());
    inPlace = wanted != null && wanted.isSameWork(assignment);
    if (wanted != null && isInPlace()) {
      assignment = wanted;
      if (attempt != null) {
        attempt.context().follow(wanted, next);
      }
    } else if (!running) {
      // Nobody depends on a node that has not come up yet, so it need not wait for its turn.
      stopNode("it has not come up, and the new plan has no place for it here");
    } else if (hasLostActiveRole()) {
      stopNode("another replica is to be the active one");
    }
  }

  /** An old copy takes the new name too, so that the tile has one name for each instance. */
  private void takeNameFrom(EpochState next) {
    String former = assignment.instance().name();
    Instance instance = next.instanceOf(assignment.id());
    if (instance != null && !instance.name().equals(former)) {
      assignment = assignment.withReplicas(instance.application().replicas());
      connector.rename(assignment);
      host.events()
          .emit(
              new Event.Notice(
                  "renamed",
                  assignment.id() + ": was " + former,
                  Map.of(
                      "instance", instance.name(), "node", assignment.nodeName(), "from", former)));
    }
  }

  /** Tells the node to stop. Its room is free once it has. */
  public void stopNode(String reason) {
    if (!leaving) {
      NodeId node = assignment.id();
      endpoint.decisions().log(DecisionLog.Topic.NODE, text -> "stops " + node + ": " + reason);
      leaving = true;
      permit.reset();
      if (attempt != null) {
        attempt.stop(assignment);
      }
      tick();
    }
  }

  /** Stops the node without waiting for it. */
  void halt() {
    if (attempt != null) {
      attempt.run().stop();
    }
    freeRoom();
  }

  /** Takes an application's message. */
  void receive(int from, Message.ForNode message) {
    connector.receive(from, message);
    if (attempt != null) {
      connector.callFor(from, message).ifPresent(attempt.run()::deliver);
    }
  }

  /**
   * Cuts short the wait of a node that has failed more than once, through no fault of its own code.
   */
  void retryIfComponentWasMissing() {
    if (attempt == null
        && !leaving
        && failure != null
        && !isOwnFailure(failure)
        && failures.shortenWait()) {
      startAt = endpoint.now();
    }
  }

  /** Does what is due. */
  void tick() {
    if (attempt != null && !permit.renewLease(attempt.context(), attempt.run())) {
      attempt.kill(assignment, LEASE_LOST);
    }
    if (leaving) {
      awaitStop();
    } else {
      supervise();
    }
    connector.tick(running);
  }

  /**
   * Returns whether the answer to a search for the node's snapshot must wait. An old copy stops
   * first, so that its replacement gets the very last save.
   */
  boolean defers(int from, Message.FetchSnapshot fetch) {
    if (isInPlace() && fetch.epoch() <= epochState.epoch()) {
      return false;
    }
    stopAwaited |= fetch.epoch() <= epochState.epoch() && from == epochState.tileOf(fetch.node());
    if (!leaving) {
      endpoint.send(from, new Message.SnapshotPending(fetch.nonce()));
    }
    return true;
  }

  private void awaitStop() {
    if (attempt == null || attempt.hasEnded()) {
      freeRoom();
    } else if (attempt.isOverdue()) {
      report(DOES_NOT_STOP);
      if (attempt.giveUp(assignment, DOES_NOT_STOP)) {
        freeRoom();
      }
    }
  }

  private void supervise() {
    if (attempt == null
        && endpoint.now() >= startAt
        && isInPlace()
        && !stuckNodes.holds(assignment.id())) {
      permit.toStart(assignment, epochState).ifPresent(this::start);
    }
    if (attempt == null) {
      return;
    }
    NodeRunner.Run run = attempt.run();
    String killedFor = attempt.killedFor();
    if (killedFor != null) {
      if (attempt.hasEnded()) {
        fail(killedFor, !killedFor.equals(LEASE_LOST));
      }
    } else if (attempt.isStopping()) {
      awaitRestart(attempt);
    } else if (connector.hasEarlierState() && isInPlace()) {
      String detail = "restarts from a snapshot that was missing when it started with no state";
      host.events().emit(assignment.id().notice("snapshot-restored", detail));
      restart(attempt, detail);
    } else if (attempt.hasEnded()) {
      fail(run.failure(), !run.wasWithdrawn());
    } else if (hasLostActiveRole()) {
      restart(attempt, "restarts to stand by, as another replica is to be the active one");
    } else if (attempt.hangs(running)) {
      if (attempt.giveUp(assignment, "it hangs, and is cut off")) {
        fail("it hangs, and is cut off", true);
      }
    } else if (run.phase() == NodeRunner.Phase.RUNNING) {
      onReady(attempt);
    }
  }

  private void start(long token) {
    TileNodeContext context = connector.connect(assignment);
    context.setToken(token, !assignment.supervision().standby());
    permit.grantLease(assignment, context);
    attempt = new NodeAttempt(endpoint, stuckNodes, context, host.runner().start(context));
    activationDue = true;
  }

  private void onReady(NodeAttempt ready) {
    if (!running) {
      running = true;
      readyAt = endpoint.now();
      failure = null;
      host.events().emit(new Event.Started(assignment.instance().name(), assignment.nodeName()));
    }
    failures.onReadyFor(endpoint.now() - readyAt);
    if (activationDue && isToBeActive()) {
      activationDue = !permit.activate(assignment, epochState, ready.context(), ready.run());
    } else {
      permit.reset();
    }
  }

  /**
   * A copy with old settings takes the role too, since the new ones may keep every other replica
   * from starting.
   */
  private boolean isToBeActive() {
    Assignment wanted =
        assignment.supervision().standby()
            ? epochState.assignment(endpoint.self(), assignment.id())
            : null;
    return wanted != null
        && epochState.isActive(wanted.instance())
        && wanted.supervision().fenced() == assignment.supervision().fenced();
  }

  private boolean hasLostActiveRole() {
    return attempt != null
        && assignment.supervision().standby()
        && attempt.context().isActive()
        && !epochState.isActive(assignment.instance());
  }

  private void restart(NodeAttempt old, String reason) {
    NodeId node = assignment.id();
    endpoint.decisions().log(DecisionLog.Topic.NODE, text -> "stops " + node + ": " + reason);
    old.stop(assignment);
  }

  private void awaitRestart(NodeAttempt old) {
    if (old.hasEnded()) {
      end();
      startAt = endpoint.now();
    } else if (old.isOverdue() && old.giveUp(assignment, DOES_NOT_STOP)) {
      fail(DOES_NOT_STOP, true);
    }
  }

  /**
   * A run that has ended through no fault of the node's or of this tile's is not {@code counted}.
   */
  private void fail(String cause, boolean counted) {
    report(cause);
    end();
    NodeId node = assignment.id();
    long delayMillis =
        endpoint.peers().intervals().timeoutMillis() * failures.onEnded(cause, counted);
    startAt = endpoint.now() + delayMillis;
    endpoint
        .decisions()
        .log(
            DecisionLog.Topic.NODE,
            text -> "waits " + delayMillis + " ms to start " + node + " again: " + cause);
  }

  private void freeRoom() {
    end();
    leaving = true;
    ended = true;
  }

  private void end() {
    connector.disconnect();
    permit.reset();
    attempt = null;

    if (running) {
      running = false;
      host.events().emit(new Event.Stopped(assignment.instance().name(), assignment.nodeName()));
    }
  }

  private void report(String cause) {
    failure = cause;
    host.events().emit(assignment.id().notice("node-failed", cause));
  }

  /**
   * Distinguishes a {@link #failure} of the node's own code from that of a missing or stopped
   * bundle.
   */
  public static boolean isOwnFailure(String cause) {
    return cause.startsWith("it ");
  }
}

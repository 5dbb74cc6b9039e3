package retile.tile.node;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import retile.api.host.Event;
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

  private static final long LONGEST_START_MILLIS = 10_000;
  private static final long LONGEST_CALL_MILLIS = 2_000;

  /** How long after its grace and its cleanup a program must have ended. */
  private static final long LONGEST_KILL_MILLIS = 2_000;

  private static final String LEASE_LOST =
      "its lease ran out, as its tile has no quorum or was not running";

  private record NodeAttempt(TileNodeContext context, NodeRunner.Run run) {}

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
  private boolean restarting;
  private boolean stopAwaited;

  /** Why the run was killed. Its room is not free until it has ended. */
  private @Nullable String killedFor;

  /**
   * Whether the run may have to be told that it is active, for the first time or with a newer
   * token.
   */
  private boolean activationDue;

  private long dueAt;
  private long readyAt;
  private long call;
  private long calledAt;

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
    return running && !leaving && !restarting && killedFor == null;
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

  /** Tells the node to stop. Its room is free once it has. */
  public void stopNode(String reason) {
    if (!leaving) {
      NodeId node = assignment.id();
      endpoint.decisions().log(DecisionLog.Topic.NODE, text -> "stops " + node + ": " + reason);
      leaving = true;
      permit.reset();
      if (attempt != null && !restarting) {
        beginStop(attempt);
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
      dueAt = endpoint.now();
    }
  }

  /** Does what is due. */
  void tick() {
    if (attempt != null && !permit.renewLease(attempt.context(), attempt.run())) {
      kill(attempt, LEASE_LOST);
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
    if (!leaving && fetch.readsVersion2()) {
      endpoint.send(from, new Message.SnapshotPending(fetch.nonce()));
    }
    return true;
  }

  private void awaitStop() {
    if (attempt == null || attempt.run().phase() == NodeRunner.Phase.ENDED) {
      freeRoom();
    } else if (endpoint.now() >= dueAt && killedFor == null) {
      report("it does not stop, and is cut off");
      if (giveUp(attempt, "it does not stop, and is cut off")) {
        freeRoom();
      }
    }
  }

  private void supervise() {
    if (attempt == null
        && endpoint.now() >= dueAt
        && isInPlace()
        && !stuckNodes.holds(assignment.id())) {
      permit.toStart(assignment, epochState).ifPresent(this::start);
    }
    if (attempt == null) {
      return;
    }
    NodeRunner.Run run = attempt.run();
    if (killedFor != null) {
      if (run.phase() == NodeRunner.Phase.ENDED) {
        fail(killedFor, !killedFor.equals(LEASE_LOST));
      }
    } else if (restarting) {
      awaitRestart(attempt);
    } else if (connector.hasEarlierState() && isInPlace()) {
      String detail = "restarts from a snapshot that was missing when it started with no state";
      host.events().emit(assignment.id().notice("snapshot-restored", detail));
      restart(attempt, detail);
    } else if (run.phase() == NodeRunner.Phase.ENDED) {
      fail(run.failure(), !run.wasWithdrawn());
    } else if (hasLostActiveRole()) {
      restart(attempt, "restarts to stand by, as another replica is to be the active one");
    } else if (hangs(run)) {
      if (giveUp(attempt, "it hangs, and is cut off")) {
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
    attempt = new NodeAttempt(context, host.runner().start(context));
    activationDue = true;
    call = 0;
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
    restarting = true;
    beginStop(old);
  }

  private void awaitRestart(NodeAttempt old) {
    if (old.run().phase() == NodeRunner.Phase.ENDED) {
      end();
      dueAt = endpoint.now();
    } else if (endpoint.now() >= dueAt && giveUp(old, "it does not stop, and is cut off")) {
      fail("it does not stop, and is cut off", true);
    }
  }

  private void beginStop(NodeAttempt old) {
    dueAt =
        endpoint.now()
            + assignment
                .instance()
                .application()
                .program()
                .map(program -> program.longestStop().toMillis() + LONGEST_KILL_MILLIS)
                .orElse(2 * endpoint.peers().intervals().timeoutMillis());
    old.context().cutOff();
    old.run().stop();
  }

  /** Deals with a run that does not end, and returns whether another may take its place at once. */
  private boolean giveUp(NodeAttempt stuck, String cause) {
    if (assignment.supervision().fenced()) {
      kill(stuck, cause);
      return false;
    }
    if (assignment.instance().application().program().isPresent()) {
      stuck.run().kill();
    }
    stuckNodes.watch(assignment.id(), stuck.run());
    return true;
  }

  private void kill(NodeAttempt doomed, String cause) {
    if (killedFor == null && doomed.run().phase() != NodeRunner.Phase.ENDED) {
      NodeId node = assignment.id();
      endpoint.decisions().log(DecisionLog.Topic.NODE, text -> "kills " + node + ": " + cause);
      killedFor = cause;
      doomed.context().cutOff();
      doomed.run().kill();
    }
  }

  /** Goes by the tile's own time, in which a pause of the whole process does not count. */
  private boolean hangs(NodeRunner.Run run) {
    long current = run.call();
    if (current != call) {
      call = current;
      calledAt = endpoint.now();
    }
    return call != 0
        && endpoint.now() - calledAt >= (running ? LONGEST_CALL_MILLIS : LONGEST_START_MILLIS);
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
    dueAt = endpoint.now() + delayMillis;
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
    killedFor = null;
    restarting = false;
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

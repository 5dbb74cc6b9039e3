package retile.tile.node;

import java.util.Map;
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
  private static final int MOST_DOUBLINGS = 5;
  private static final long LONGEST_START_MILLIS = 10_000;
  private static final long LONGEST_CALL_MILLIS = 2_000;
  private static final long RELAPSE_WINDOW_MILLIS = 30_000;

  private record ActiveRun(TileNodeContext context, NodeRunner.Run run, long startedAt) {}

  private final PeerEndpoint endpoint;
  private final TileHost host;
  private final NodeConnector connector;
  private final StuckNodeMonitor stuckNodes;
  private EpochState epochState;
  private Assignment assignment;
  private @Nullable ActiveRun active;
  private @Nullable String failure;
  private boolean inPlace = true;
  private boolean running;
  private boolean leaving;
  private boolean ended;
  private boolean restoring;
  private boolean snapshotAwaited;
  private long dueAt;
  private int failures;
  private long call;
  private long calledAt;

  NodeSupervisor(
      PeerEndpoint endpoint,
      TileHost host,
      NodeConnector connector,
      StuckNodeMonitor stuckNodes,
      EpochState epochState,
      Assignment assignment) {
    this.endpoint = endpoint;
    this.host = host;
    this.connector = connector;
    this.stuckNodes = stuckNodes;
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
    return running && !leaving && !restoring;
  }

  /** Returns whether the node is an old copy whose replacement waits for its last snapshot. */
  public boolean isSnapshotAwaited() {
    return snapshotAwaited;
  }

  /** Returns why the node last failed, until it runs again. */
  public Optional<String> failure() {
    return Optional.ofNullable(failure);
  }

  /** Returns how often the node has failed in a row on this tile. */
  public int failuresInARow() {
    return failures;
  }

  /**
   * Returns whether the node had been ready for a while on this tile before its present failures.
   */
  public boolean hasWorked() {
    return false;
  }

  /** Returns whether the plan lets the node stay as it is. */
  public boolean isInPlace() {
    return inPlace && !leaving;
  }

  void enter(EpochState next) {
    epochState = next;
    snapshotAwaited = false;
    Assignment wanted = next.assignment(endpoint.self(), assignment.id());
    inPlace = wanted != null && wanted.isSameWork(assignment);
    if (wanted != null && isInPlace()) {
      assignment = wanted;
      if (active != null) {
        active.context().follow(wanted, next);
      }
    } else if (!running) {
      // Nobody depends on a node that has not come up yet, so it need not wait for its turn.
      stopNode("it has not come up, and the new plan has no place for it here");
    }
  }

  /** Tells the node to stop. Its room is free once it has. */
  public void stopNode(String reason) {
    if (!leaving) {
      NodeId node = assignment.id();
      endpoint.decisions().log(DecisionLog.Topic.NODE, text -> "stops " + node + ": " + reason);
      leaving = true;
      dueAt = endpoint.now() + 2 * endpoint.peers().intervals().timeoutMillis();
      if (active != null) {
        active.context().cutOff();
        active.run().stop();
      }
      tick();
    }
  }

  /** Stops the node without waiting for it. */
  void halt() {
    if (active != null) {
      active.run().stop();
    }
    freeRoom();
  }

  /** Takes an application's message. */
  void receive(int from, Message.ForNode message) {
    connector.receive(from, message);
    if (active != null) {
      connector.callFor(from, message).ifPresent(active.run()::deliver);
    }
  }

  /**
   * Cuts short the wait of a node that has failed more than once, through no fault of its own code.
   */
  void retryIfComponentWasMissing() {
    if (active == null && !leaving && failures > 1 && failure != null && !isOwnFailure(failure)) {
      failures = 1;
      dueAt = endpoint.now();
    }
  }

  /** Does what is due. */
  void tick() {
    if (leaving) {
      awaitStop();
    } else {
      supervise(assignment);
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
    snapshotAwaited |=
        fetch.epoch() <= epochState.epoch() && from == epochState.tileOf(fetch.node());
    if (!leaving && fetch.readsVersion2()) {
      endpoint.send(from, new Message.SnapshotPending(fetch.nonce()));
    }
    return true;
  }

  private void awaitStop() {
    if (active == null || active.run().phase() == NodeRunner.Phase.ENDED) {
      freeRoom();
    } else if (endpoint.now() >= dueAt) {
      report(assignment, "it does not stop, and is cut off");
      stuckNodes.watch(assignment.id(), active.run());
      freeRoom();
    }
  }

  private void supervise(Assignment node) {
    if (active == null && endpoint.now() >= dueAt && isInPlace() && !stuckNodes.holds(node.id())) {
      TileNodeContext context = connector.connect(node);
      active = new ActiveRun(context, host.runner().start(context), endpoint.now());
      call = 0;
    }
    if (active == null) {
      return;
    }
    NodeRunner.Run run = active.run();
    if (restoring || (connector.hasEarlierState() && isInPlace())) {
      restore(node, active);
    } else if (run.phase() == NodeRunner.Phase.ENDED) {
      fail(node, active, run.failure());
    } else if (hangs(run)) {
      fail(node, active, "it hangs, and is cut off");
      stuckNodes.watch(node.id(), run);
    } else if (!running && run.phase() == NodeRunner.Phase.RUNNING) {
      running = true;
      failure = null;
      host.events().emit(new Event.Started(node.instance().name(), node.nodeName()));
    }
  }

  /** Restarts a node that started with no state, now that a snapshot from before has turned up. */
  private void restore(Assignment node, ActiveRun empty) {
    if (!restoring) {
      restoring = true;
      dueAt = endpoint.now() + 2 * endpoint.peers().intervals().timeoutMillis();
      String detail =
          node.id() + ": restarts from a snapshot that was missing when it started with no state";
      endpoint.decisions().log(DecisionLog.Topic.NODE, text -> "stops " + detail);
      host.events().emit(new Event.Notice("snapshot-restored", detail));
      empty.context().cutOff();
      empty.run().stop();
    } else if (empty.run().phase() == NodeRunner.Phase.ENDED) {
      end(node);
      dueAt = endpoint.now();
    } else if (endpoint.now() >= dueAt) {
      fail(node, empty, "it does not stop, and is cut off");
      stuckNodes.watch(node.id(), empty.run());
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

  private void fail(Assignment node, ActiveRun failed, String cause) {
    report(node, cause);
    end(node);
    if (failed.run().wasWithdrawn()
        || endpoint.now() - failed.startedAt() >= RELAPSE_WINDOW_MILLIS) {
      failures = 0;
    }
    long delayMillis =
        endpoint.peers().intervals().timeoutMillis() << Math.min(failures++, MOST_DOUBLINGS);
    dueAt = endpoint.now() + delayMillis;
    endpoint
        .decisions()
        .log(
            DecisionLog.Topic.NODE,
            text -> "waits " + delayMillis + " ms to start " + node.id() + " again: " + cause);
  }

  private void freeRoom() {
    end(assignment);
    leaving = true;
    ended = true;
  }

  private void end(Assignment node) {
    connector.disconnect();
    active = null;
    restoring = false;
    if (running) {
      running = false;
      host.events().emit(new Event.Stopped(node.instance().name(), node.nodeName()));
    }
  }

  private void report(Assignment node, String cause) {
    failure = cause;
    host.events()
        .emit(
            new Event.Notice(
                "node-failed",
                node.id() + ": " + cause,
                Map.of("instance", node.instance().name(), "node", node.nodeName())));
  }

  /**
   * Distinguishes a {@link #failure} of the node's own code from that of a missing or stopped
   * bundle.
   */
  public static boolean isOwnFailure(String cause) {
    return cause.startsWith("it ");
  }
}

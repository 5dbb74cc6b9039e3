package retile.tile;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import retile.api.host.EventSink;
import retile.api.model.Instance;
import retile.tile.net.PeerEndpoint;
import retile.tile.node.NodeSupervisor;
import retile.tile.node.TileNodes;
import retile.tile.plan.Assignment;
import retile.tile.plan.Avoidance;
import retile.tile.plan.EpochState;
import retile.tile.plan.NodeId;
import retile.tile.plan.View;
import retile.tile.wire.Message;

/**
 * Tells the allocators which of this tile's standby nodes serve, and which nodes have reached
 * {@code max-failures}.
 */
final class NodeReporter {
  /**
   * A node that has failed twice must run for so many timeouts before it counts as serving.
   * Replicas that all fail at once would otherwise pass the active role around.
   */
  private static final int TIMEOUTS_TO_SERVE = 5;

  /** A missing component may be on its way, so its node stays for so many timeouts. */
  private static final int TIMEOUTS_FOR_DEPLOY = 25;

  private record ServingSince(boolean serving, long at) {}

  private final PeerEndpoint endpoint;
  private final PeerEndpoint.BootId bootId;
  private final TileNodes nodes;
  private final EventSink events;
  private final Predicate<NodeId> onTrial;
  private final Map<NodeSupervisor, ServingSince> failed = new HashMap<>();
  private List<Message.ReportedNode> sent = List.of();
  private List<Integer> sentTo = List.of();
  private long sentEpoch;
  private long sentAt;
  private long count;

  NodeReporter(
      PeerEndpoint endpoint,
      PeerEndpoint.BootId bootId,
      TileNodes nodes,
      EventSink events,
      Predicate<NodeId> onTrial) {
    this.onTrial = onTrial;
    this.endpoint = endpoint;
    this.bootId = bootId;
    this.nodes = nodes;
    this.events = events;
  }

  /**
   * Sends the report if it has changed, and then once a heartbeat while there is anything to tell.
   */
  void advance(EpochState epochState, List<Integer> allocators) {
    failed.keySet().removeIf(NodeSupervisor::hasEnded);
    List<Message.ReportedNode> reported = new ArrayList<>();
    for (NodeSupervisor node : nodes.held()) {
      Message.NodeCondition condition = conditionOf(node);
      if (condition != null) {
        Instance instance = node.assignment().instance();
        reported.add(
            new Message.ReportedNode(
                instance.application().name(),
                instance.replica(),
                node.assignment().nodeName(),
                condition));
      }
    }
    boolean due =
        sentEpoch != epochState.epoch()
            || !sentTo.equals(allocators)
            || endpoint.now() - sentAt >= endpoint.peers().intervals().heartbeatMillis();
    if (!reported.equals(sent) || (due && (!reported.isEmpty() || hasStandbyNode(epochState)))) {
      sent = reported;
      sentTo = allocators;
      sentEpoch = epochState.epoch();
      sentAt = endpoint.now();
      endpoint.send(
          allocators,
          new Message.NodeReport(
              bootId.incarnation(), bootId.boots(), ++count, sentEpoch, reported));
    }
  }

  /**
   * Reports what a new plan does about this tile's failing nodes. Call it before they are stopped.
   */
  void announce(View before, View after) {
    for (NodeSupervisor node : nodes.held()) {
      if (!hasReachedLimit(node)) {
        continue;
      }
      String application = node.assignment().instance().application().name();
      NodeId id = node.assignment().id();
      Avoidance old = before.avoidance(application);
      Avoidance next = after.avoidance(application);
      if (next.tiles().contains(endpoint.self()) && !old.tiles().contains(endpoint.self())) {
        events.emit(id.notice("node-moves", "it keeps failing on this tile, and moves to another"));
      } else if (next.rounds() > old.rounds()) {
        events.emit(
            id.notice(
                "failed-everywhere",
                "it has failed on every tile that it has tried, and stays here for now"));
      }
    }
  }

  private boolean hasStandbyNode(EpochState epochState) {
    for (Assignment node : epochState.assignments(endpoint.self())) {
      if (node.supervision().standby()) {
        return true;
      }
    }
    return false;
  }

  private Message.@Nullable NodeCondition conditionOf(NodeSupervisor node) {
    boolean standby = node.assignment().supervision().standby();
    if (node.failuresInARow() == 0) {
      failed.remove(node);
    }
    long timeouts = node.failuresInARow() == 0 ? 0 : timeoutsUnchanged(node);
    if (node.isServing()) {
      return standby && (node.failuresInARow() < 2 || timeouts >= TIMEOUTS_TO_SERVE)
          ? Message.NodeCondition.SERVING
          : null;
    }
    String cause = node.failure().orElse(null);
    if (cause == null || !node.isInPlace()) {
      return null;
    }
    boolean mayAwaitDeploy =
        node.assignment().instance().application().component().isPresent()
            && !NodeSupervisor.isOwnFailure(cause)
            && timeouts < TIMEOUTS_FOR_DEPLOY;
    // A node on trial does not move for failing, since its update is taken back.
    if (hasReachedLimit(node) && !mayAwaitDeploy && !onTrial.test(node.assignment().id())) {
      return node.hasWorked()
          ? Message.NodeCondition.STOPPED_WORKING
          : Message.NodeCondition.KEEPS_FAILING;
    }
    return standby ? Message.NodeCondition.FAILED : null;
  }

  /** Returns for how many timeouts a node that has failed has been serving, or has not been. */
  private long timeoutsUnchanged(NodeSupervisor node) {
    ServingSince since = failed.get(node);
    if (since == null || since.serving() != node.isServing()) {
      since = new ServingSince(node.isServing(), endpoint.now());
      failed.put(node, since);
    }
    return (endpoint.now() - since.at()) / endpoint.peers().intervals().timeoutMillis();
  }

  /**
   * An allocator stays: it fails only where an operator has disabled it, and a stand-in does its
   * job.
   */
  private static boolean hasReachedLimit(NodeSupervisor node) {
    return !node.assignment().instance().application().isAllocator()
        && node.failuresInARow() >= node.assignment().supervision().maxFailures();
  }
}

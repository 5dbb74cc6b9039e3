package retile.tile.node;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import retile.api.host.Event;
import retile.tile.host.NodeRunner;
import retile.tile.host.TileHost;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.NodeId;

/**
 * Deals with nodes that have been cut off and interrupted, and whose threads should now end. If one
 * does not, the tile's process restarts, unless that would stop other nodes. Then the thread is
 * left behind, and the node gets a new one.
 */
final class StuckNodeMonitor {
  private static final long GRACE_MILLIS = 2_000;
  private static final int MOST_THREADS_LEFT = 3;

  private record StuckNode(NodeId node, NodeRunner.Run run, long deadline, boolean leftBehind) {}

  private final PeerEndpoint endpoint;
  private final TileHost host;
  private final Predicate<NodeId> isAlone;
  private final List<StuckNode> stuckNodes = new ArrayList<>();

  /** {@code isAlone} tells whether the tile holds no other node than a given one. */
  StuckNodeMonitor(PeerEndpoint endpoint, TileHost host, Predicate<NodeId> isAlone) {
    this.isAlone = isAlone;
    this.endpoint = endpoint;
    this.host = host;
  }

  void watch(NodeId node, NodeRunner.Run run) {
    run.stop();
    run.interrupt();
    stuckNodes.add(new StuckNode(node, run, endpoint.now() + GRACE_MILLIS, false));
  }

  /**
   * Returns whether a copy of a node is being waited for, or so many are stuck that another would
   * only add a thread.
   */
  boolean holds(NodeId node) {
    List<StuckNode> own = stuckNodes.stream().filter(stuck -> stuck.node().equals(node)).toList();
    return own.size() >= MOST_THREADS_LEFT || own.stream().anyMatch(stuck -> !stuck.leftBehind());
  }

  void tick() {
    if (!stuckNodes.isEmpty()) {
      stuckNodes.removeIf(stuck -> stuck.run().phase() == NodeRunner.Phase.ENDED);
      stuckNodes.replaceAll(stuck -> isDue(stuck) ? giveUp(stuck) : stuck);
    }
  }

  /** A thread that was left behind is got rid of once its node is alone on the tile. */
  private boolean isDue(StuckNode stuck) {
    return stuck.leftBehind() ? isAlone.test(stuck.node()) : endpoint.now() >= stuck.deadline();
  }

  private StuckNode giveUp(StuckNode stuck) {
    String reason = stuck.node() + " will not stop";
    boolean leftBehind = !isAlone.test(stuck.node());
    if (leftBehind) {
      host.events()
          .emit(
              new Event.Notice(
                  "node-stuck",
                  reason
                      + ", and its thread is left behind so that the tile's other nodes run on"));
    } else if (!host.runner().restart(reason)) {
      host.events()
          .emit(
              new Event.Notice(
                  "node-stuck", reason + ", and this host cannot restart the tile's process"));
    }
    return new StuckNode(stuck.node(), stuck.run(), Long.MAX_VALUE, leftBehind);
  }
}

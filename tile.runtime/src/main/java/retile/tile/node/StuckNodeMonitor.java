package retile.tile.node;

import java.util.ArrayList;
import java.util.List;
import retile.api.host.Event;
import retile.tile.host.NodeRunner;
import retile.tile.host.TileHost;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.NodeId;

/** Deals with nodes that have been cut off and interrupted, and whose threads should now end. */
final class StuckNodeMonitor {
  private static final long GRACE_MILLIS = 2_000;

  private record StuckNode(NodeId node, NodeRunner.Run run, long deadline) {}

  private final PeerEndpoint endpoint;
  private final TileHost host;
  private final List<StuckNode> stuckNodes = new ArrayList<>();

  StuckNodeMonitor(PeerEndpoint endpoint, TileHost host) {
    this.endpoint = endpoint;
    this.host = host;
  }

  void watch(NodeId node, NodeRunner.Run run) {
    run.stop();
    run.interrupt();
    stuckNodes.add(new StuckNode(node, run, endpoint.now() + GRACE_MILLIS));
  }

  /** Returns whether a copy of a node is still stuck, so that another would only add a thread. */
  boolean holds(NodeId node) {
    return stuckNodes.stream().anyMatch(stuck -> stuck.node().equals(node));
  }

  void tick() {
    if (!stuckNodes.isEmpty()) {
      stuckNodes.removeIf(stuck -> stuck.run().phase() == NodeRunner.Phase.ENDED);
      stuckNodes.replaceAll(stuck -> endpoint.now() < stuck.deadline() ? stuck : giveUp(stuck));
    }
  }

  private StuckNode giveUp(StuckNode stuck) {
    String reason = stuck.node() + " will not stop";
    if (!host.runner().restart(reason)) {
      host.events()
          .emit(
              new Event.Notice(
                  "node-stuck", reason + ", and this host cannot restart the tile's process"));
    }
    return new StuckNode(stuck.node(), stuck.run(), Long.MAX_VALUE);
  }
}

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

  private record Ward(NodeId node, NodeRunner.Run run, long deadline) {}

  private final PeerEndpoint station;
  private final TileHost host;
  private final List<Ward> wards = new ArrayList<>();

  StuckNodeMonitor(PeerEndpoint station, TileHost host) {
    this.station = station;
    this.host = host;
  }

  void take(NodeId node, NodeRunner.Run run) {
    run.stop();
    run.interrupt();
    wards.add(new Ward(node, run, station.now() + GRACE_MILLIS));
  }

  /** Returns whether a copy of a node is still stuck, so that another would only add a thread. */
  boolean holds(NodeId node) {
    return wards.stream().anyMatch(ward -> ward.node().equals(node));
  }

  void tick() {
    if (!wards.isEmpty()) {
      wards.removeIf(ward -> ward.run().phase() == NodeRunner.Phase.ENDED);
      wards.replaceAll(ward -> station.now() < ward.deadline() ? ward : giveUp(ward));
    }
  }

  private Ward giveUp(Ward ward) {
    String reason = ward.node() + " will not stop";
    if (!host.runner().restart(reason)) {
      host.events()
          .emit(
              new Event.Notice(
                  "node-stuck", reason + ", and this host cannot restart the tile's process"));
    }
    return new Ward(ward.node(), ward.run(), Long.MAX_VALUE);
  }
}

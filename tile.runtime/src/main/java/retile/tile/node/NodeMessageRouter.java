package retile.tile.node;

import java.util.HashSet;
import java.util.Set;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.EpochState;
import retile.tile.plan.NodeId;
import retile.tile.wire.Message;

/** Carries messages between nodes, by the newest plan. */
final class NodeMessageRouter {
  /** How long a node's old copy may go on after a plan: as long as a rollout waits for a step. */
  private static final int OVERLAP_TIMEOUTS = 4;

  private final PeerEndpoint station;
  private final Set<NodeId> heardAtHome = new HashSet<>();
  private EpochState term;
  private long enteredAt;

  NodeMessageRouter(PeerEndpoint station, EpochState term) {
    this.station = station;
    this.term = term;
  }

  void enter(EpochState next) {
    term = next;
    enteredAt = station.now();
    heardAtHome.clear();
  }

  void send(NodeId from, String device, byte[] message) {
    int to = station.roster().position(device);
    if (to >= station.roster().tiles()) {
      station.send(to, new Message.Data(from.instance(), message));
    }
  }

  /** While a node moves, both its copies are sent the message. */
  void send(NodeId from, NodeId to, byte[] message) {
    for (int tile : new int[] {term.tileOf(to), oldCopy(to)}) {
      if (tile >= 0) {
        station.send(tile, new Message.Mail(from, to, message));
      }
    }
  }

  /** One sender counts for each node: the old copy, until the one that the plan names is heard. */
  boolean counts(int tile, NodeId sender) {
    if (tile == term.tileOf(sender)) {
      heardAtHome.add(sender);
      return true;
    }
    return tile == oldCopy(sender) && !heardAtHome.contains(sender);
  }

  private int oldCopy(NodeId node) {
    return station.now() - enteredAt < OVERLAP_TIMEOUTS * station.roster().pace().timeout()
        ? term.formerTileOf(node)
        : -1;
  }
}

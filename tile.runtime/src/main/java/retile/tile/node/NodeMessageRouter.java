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

  private final PeerEndpoint endpoint;
  private final Set<NodeId> heardFromNewCopy = new HashSet<>();
  private EpochState epochState;
  private long enteredAt;

  NodeMessageRouter(PeerEndpoint endpoint, EpochState epochState) {
    this.endpoint = endpoint;
    this.epochState = epochState;
  }

  void enter(EpochState next) {
    epochState = next;
    enteredAt = endpoint.now();
    heardFromNewCopy.clear();
  }

  void send(NodeId from, String device, byte[] message) {
    int to = endpoint.peers().position(device);
    if (to >= endpoint.peers().tileCount()) {
      endpoint.send(to, new Message.DeviceData(from.instance(), message));
    }
  }

  /** While a node moves, both its copies are sent the message. */
  void send(NodeId from, NodeId to, byte[] message) {
    for (int tile : new int[] {epochState.tileOf(to), oldCopy(to)}) {
      if (tile >= 0) {
        endpoint.send(tile, new Message.NodeData(from, to, message));
      }
    }
  }

  /** One sender counts for each node: the old copy, until the one that the plan names is heard. */
  boolean counts(int tile, NodeId sender) {
    if (tile == epochState.tileOf(sender)) {
      heardFromNewCopy.add(sender);
      return true;
    }
    return tile == oldCopy(sender) && !heardFromNewCopy.contains(sender);
  }

  private int oldCopy(NodeId node) {
    return endpoint.now() - enteredAt
            < OVERLAP_TIMEOUTS * endpoint.peers().intervals().timeoutMillis()
        ? epochState.formerTileOf(node)
        : -1;
  }
}

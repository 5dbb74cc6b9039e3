package retile.tile.node;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.EpochState;
import retile.tile.plan.NodeId;
import retile.tile.wire.Message;

/** Carries messages between nodes, by the newest plan and to the old copies that still run. */
final class NodeMessageRouter {
  /** How long an old copy is taken to run after it has moved, or its tile has last said so. */
  private static final int OVERLAP_TIMEOUTS = 4;

  private record OldCopy(NodeId node, int tile) {}

  private final PeerEndpoint endpoint;
  private final Set<NodeId> heardFromNewCopy = new HashSet<>();

  /** Until when each old copy is taken to run. */
  private final Map<OldCopy, Long> oldCopies = new LinkedHashMap<>();

  private EpochState epochState;

  NodeMessageRouter(PeerEndpoint endpoint, EpochState epochState) {
    this.endpoint = endpoint;
    this.epochState = epochState;
  }

  void enter(EpochState next) {
    EpochState last = epochState;
    epochState = next;
    heardFromNewCopy.removeIf(node -> next.tileOf(node) != last.tileOf(node));
    oldCopies.keySet().removeIf(old -> !mayRunOldCopy(old.tile(), old.node()));
    next.committed()
        .decision()
        .previous()
        .placement()
        .keySet()
        .forEach(
            instance ->
                next.nodesOf(instance).forEach(node -> onOldCopy(next.formerTileOf(node), node)));
  }

  /** Takes it that a tile runs an old copy of a node for a while longer. */
  void onOldCopy(int tile, NodeId node) {
    if (tile >= 0 && mayRunOldCopy(tile, node)) {
      oldCopies.put(new OldCopy(node, tile), endpoint.now() + OVERLAP_TIMEOUTS * timeoutMillis());
    }
  }

  void send(NodeId from, String device, byte[] message) {
    int to = endpoint.peers().position(device);
    if (endpoint.peers().isDevice(to) && endpoint.peers().configuration().has(device)) {
      endpoint.send(to, new Message.DeviceData(from.instance(), message));
    }
  }

  /** While a node moves, both its copies are sent the message. */
  void send(NodeId from, NodeId to, byte[] message) {
    Message data = new Message.NodeData(from, to, message);
    if (epochState.tileOf(to) >= 0) {
      endpoint.send(epochState.tileOf(to), data);
    }
    oldCopies.values().removeIf(until -> endpoint.now() >= until);
    oldCopies.keySet().stream()
        .filter(old -> old.node().equals(to))
        .forEach(old -> endpoint.send(old.tile(), data));
  }

  /** One sender counts for each node: the old copy, until the one that the plan names is heard. */
  boolean counts(int tile, NodeId sender) {
    if (tile == epochState.tileOf(sender)) {
      heardFromNewCopy.add(sender);
      return true;
    }
    return runsOldCopy(tile, sender) && !heardFromNewCopy.contains(sender);
  }

  private boolean runsOldCopy(int tile, NodeId node) {
    return endpoint.now() < oldCopies.getOrDefault(new OldCopy(node, tile), 0L);
  }

  boolean mayRunOldCopy(int tile, NodeId node) {
    return tile != epochState.tileOf(node) && !epochState.view().isFaulty(tile);
  }

  private long timeoutMillis() {
    return endpoint.peers().intervals().timeoutMillis();
  }
}

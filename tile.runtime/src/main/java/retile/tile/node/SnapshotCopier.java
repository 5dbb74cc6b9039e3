package retile.tile.node;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import retile.tile.host.DecisionLog;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.EpochState;
import retile.tile.plan.NodeId;
import retile.tile.wire.Message;
import retile.tile.wire.Snapshot;

/**
 * Brings the snapshots that this tile holds to the tiles that should hold them. Its own nodes'
 * saves are sent until they are acknowledged. Any other snapshot is offered with a marker now and
 * then, and sent to the tiles that ask for it, so that keepers are replaced while the node does not
 * run.
 */
final class SnapshotCopier {
  /** A keeper that restarts before anyone notices has forgotten, so offers repeat this often. */
  private static final int OFFER_TIMEOUTS = 10;

  /**
   * A tile that is no longer a keeper matters only if the keepers fail, so it offers less often.
   */
  private static final int FORMER_KEEPER_TIMEOUTS = 50;

  /** How far the copying of a node's saves on this tile has come. */
  private static final class OwnCopies {
    final BitSet unacknowledged = new BitSet();
    Snapshot.@Nullable Marker announced;
    long sendAt;
  }

  private final PeerEndpoint endpoint;
  private final SnapshotHistory history;
  private final Map<NodeId, List<Integer>> holders = new HashMap<>();
  private final Map<NodeId, Long> offerAt = new HashMap<>();
  private final Map<NodeId, OwnCopies> ownNodes = new HashMap<>();
  private EpochState epochState;

  private int lastTold;

  SnapshotCopier(PeerEndpoint endpoint, SnapshotHistory history, EpochState epochState) {
    this.endpoint = endpoint;
    this.history = history;
    this.epochState = epochState;
    lastTold = endpoint.self();
  }

  void enter(EpochState next) {
    epochState = next;
    holders.clear();
    offerAt.clear();
    ownNodes
        .entrySet()
        .removeIf(
            own ->
                !next.has(own.getKey())
                    || (next.tileOf(own.getKey()) != endpoint.self()
                        && own.getValue().unacknowledged.isEmpty()));
    ownNodes.keySet().forEach(this::onOwnSnapshot);
  }

  void onOwnSnapshot(NodeId node) {
    BitSet unacknowledged =
        ownNodes.computeIfAbsent(node, unused -> new OwnCopies()).unacknowledged;
    unacknowledged.clear();
    holders(node).forEach(unacknowledged::set);
    unacknowledged.clear(endpoint.self());
  }

  /** Returns whether all holders have the last save of each of this tile's nodes. */
  boolean isAcknowledged() {
    return ownNodes.values().stream().allMatch(own -> own.unacknowledged.isEmpty());
  }

  /** While copies arrive, their sender looks after the other keepers too. */
  void onCopyReceived(NodeId node) {
    offerAt.computeIfPresent(node, (unused, due) -> after(OFFER_TIMEOUTS));
  }

  void onStored(int from, Message.SnapshotStored answer, Snapshot newest) {
    NodeId node = answer.node();
    OwnCopies own = ownNodes.get(node);
    if (own == null) {
      return;
    }
    Snapshot.Marker announced = own.announced;
    if (newest.version().equals(answer.version())) {
      own.unacknowledged.clear(from);
    }
    Snapshot.Marker marker = new Snapshot.Marker(answer.version(), holders(node));
    if (announced == null
        || !announced.holders().equals(marker.holders())
        || marker.version().lineage().isBefore(announced.version().lineage())
        || (marker.version().isAfter(announced.version())
            && !marker.version().lineage().equals(announced.version().lineage()))) {
      own.announced = marker;
      endpoint
          .decisions()
          .log(
              DecisionLog.Topic.NODE,
              text ->
                  "tells all tiles that "
                      + text.names(marker.holders())
                      + " hold the snapshot of "
                      + epochState.named(node));
      endpoint.broadcast(notice(node, marker));
    }
  }

  void tick(NodeId node, Snapshot snapshot) {
    if (!epochState.has(node)) {
      return;
    }
    OwnCopies own = ownNodes.get(node);
    if (own != null && !own.unacknowledged.isEmpty() && endpoint.now() >= own.sendAt) {
      own.sendAt = endpoint.now() + endpoint.peers().intervals().probeMillis();
      endpoint.send(
          own.unacknowledged.stream().boxed().toList(), new Message.StoreSnapshot(node, snapshot));
    }
    // The first offer of an epoch waits a timeout, and so keeps out of the way of the repair.
    if (endpoint.now() >= offerAt.computeIfAbsent(node, unused -> after(1))) {
      offer(node, snapshot);
    }
  }

  /** One further tile is told each time, so that tiles which have restarted learn the marker. */
  private void offer(NodeId node, Snapshot snapshot) {
    int self = endpoint.self();
    List<Integer> all = new ArrayList<>(holders(node));
    offerAt.put(node, after(all.contains(self) ? OFFER_TIMEOUTS : FORMER_KEEPER_TIMEOUTS));
    if (!all.contains(self)) {
      all.add(self);
    }
    Message notice = notice(node, new Snapshot.Marker(snapshot.version(), all));
    endpoint.send(all, notice);
    int count = endpoint.peers().size();
    IntStream.rangeClosed(lastTold + 1, lastTold + count)
        .map(tile -> tile % count)
        .filter(
            tile ->
                endpoint.peers().isTile(tile)
                    && !all.contains(tile)
                    && !epochState.view().isFaulty(tile))
        .findFirst()
        .ifPresent(
            tile -> {
              lastTold = tile;
              endpoint.send(tile, notice);
            });
  }

  private Message notice(NodeId node, Snapshot.Marker marker) {
    return new Message.SnapshotNotice(
        node, new Snapshot.Past(marker, history.removedIn(node), false));
  }

  private List<Integer> holders(NodeId node) {
    return holders.computeIfAbsent(node, unused -> SnapshotKeepers.holders(epochState, node));
  }

  private long after(int timeouts) {
    return endpoint.now() + timeouts * endpoint.peers().intervals().timeoutMillis();
  }
}

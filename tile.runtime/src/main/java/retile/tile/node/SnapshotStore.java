package retile.tile.node;

import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.EpochState;
import retile.tile.plan.NodeId;
import retile.tile.wire.Message;
import retile.tile.wire.Snapshot;

/** The snapshots that this tile keeps in memory, and the copying of its own node's to others. */
final class SnapshotStore {
  private static final int BACKUPS = 3;

  /**
   * A backup tile that restarts before anyone notices has forgotten, so all are told again this
   * often.
   */
  private static final int REFRESH_TIMEOUTS = 10;

  private final PeerEndpoint endpoint;
  private final Map<NodeId, Snapshot> kept = new HashMap<>();
  private final Set<Integer> unacknowledged = new TreeSet<>();
  private EpochState epochState;
  private List<Integer> backups = List.of();
  private @Nullable NodeId own;
  private long sequence;
  private long sendAt;
  private long refreshAt;

  SnapshotStore(PeerEndpoint endpoint, EpochState epochState, long boots) {
    this.epochState = epochState;
    this.endpoint = endpoint;
    sequence = boots << 40;
  }

  /** Picks backup tiles spread evenly over the members, so that they seldom share a zone. */
  void enter(EpochState next) {
    epochState = next;
    kept.keySet().removeIf(node -> !epochState.has(node));
    int self = endpoint.self();
    BitSet members = epochState.members().all();
    int[] ring =
        IntStream.concat(
                members.stream().filter(tile -> tile > self),
                members.stream().filter(tile -> tile < self))
            .toArray();
    backups =
        IntStream.rangeClosed(1, ring.length == 0 ? 0 : BACKUPS)
            .mapToObj(nth -> ring[nth * ring.length / (BACKUPS + 1)])
            .distinct()
            .toList();
    resendToAll();
  }

  @Nullable Snapshot get(NodeId node) {
    return kept.get(node);
  }

  /** Takes a save of the node that {@code epoch} gave this tile. */
  void save(NodeId node, long epoch, byte[] bytes) {
    adopt(node, new Snapshot(new Snapshot.Version(epoch, ++sequence), bytes));
  }

  /** Keeps a snapshot of this tile's own node, and copies it to the backup tiles. */
  void adopt(NodeId node, Snapshot snapshot) {
    own = node;
    keep(node, snapshot);
    resendToAll();
  }

  void onStoreRequest(int from, Message.StoreSnapshot keep) {
    keep(keep.node(), keep.snapshot());
    if (kept.containsKey(keep.node())) {
      endpoint.send(from, new Message.SnapshotStored(keep.node(), keep.snapshot().version()));
    }
  }

  void onStored(int from, Message.SnapshotStored answer) {
    Snapshot newest = kept.get(answer.node());
    if (answer.node().equals(own) && newest != null && newest.version().equals(answer.version())) {
      unacknowledged.remove(from);
    }
  }

  void tick() {
    NodeId node = own;
    Snapshot snapshot = node == null ? null : kept.get(node);
    if (node == null || snapshot == null) {
      return;
    }
    if (endpoint.now() >= refreshAt) {
      resendToAll();
    }
    if (endpoint.now() >= sendAt) {
      sendAt = endpoint.now() + endpoint.peers().intervals().probeMillis();
      endpoint.send(List.copyOf(unacknowledged), new Message.StoreSnapshot(node, snapshot));
    }
  }

  private void keep(NodeId node, Snapshot snapshot) {
    if (epochState.has(node)) {
      kept.merge(
          node,
          snapshot,
          (known, other) -> other.version().isAfter(known.version()) ? other : known);
    }
  }

  private void resendToAll() {
    unacknowledged.clear();
    unacknowledged.addAll(backups);
    refreshAt = endpoint.now() + REFRESH_TIMEOUTS * endpoint.peers().intervals().timeoutMillis();
  }
}

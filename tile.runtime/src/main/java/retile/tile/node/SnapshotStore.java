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
  private static final int KEEPERS = 3;

  /**
   * A keeper that restarts before anyone notices has forgotten, so all are told again this often.
   */
  private static final int REFRESH_TIMEOUTS = 10;

  private final PeerEndpoint station;
  private final Map<NodeId, Snapshot> kept = new HashMap<>();
  private final Set<Integer> owed = new TreeSet<>();
  private EpochState term;
  private List<Integer> keepers = List.of();
  private @Nullable NodeId own;
  private long sequence;
  private long sendAt;
  private long refreshAt;

  SnapshotStore(PeerEndpoint station, EpochState term, long boots) {
    this.term = term;
    this.station = station;
    sequence = boots << 40;
  }

  /** Picks keepers spread evenly over the members, so that they seldom share a zone. */
  void enter(EpochState next) {
    term = next;
    kept.keySet().removeIf(node -> !term.has(node));
    int self = station.self();
    BitSet members = term.members().all();
    int[] ring =
        IntStream.concat(
                members.stream().filter(tile -> tile > self),
                members.stream().filter(tile -> tile < self))
            .toArray();
    keepers =
        IntStream.rangeClosed(1, ring.length == 0 ? 0 : KEEPERS)
            .mapToObj(nth -> ring[nth * ring.length / (KEEPERS + 1)])
            .distinct()
            .toList();
    oweAll();
  }

  @Nullable Snapshot get(NodeId node) {
    return kept.get(node);
  }

  /** Takes a save of the node that {@code epoch} gave this tile. */
  void save(NodeId node, long epoch, byte[] bytes) {
    adopt(node, new Snapshot(new Snapshot.Version(epoch, ++sequence), bytes));
  }

  /** Takes charge of keeping a snapshot copied. */
  void adopt(NodeId node, Snapshot snapshot) {
    own = node;
    keep(node, snapshot);
    oweAll();
  }

  void onKeep(int from, Message.Keep keep) {
    keep(keep.node(), keep.snapshot());
    if (kept.containsKey(keep.node())) {
      station.send(from, new Message.Kept(keep.node(), keep.snapshot().version()));
    }
  }

  void onKept(int from, Message.Kept answer) {
    Snapshot newest = kept.get(answer.node());
    if (answer.node().equals(own) && newest != null && newest.version().equals(answer.version())) {
      owed.remove(from);
    }
  }

  void tick() {
    NodeId node = own;
    Snapshot snapshot = node == null ? null : kept.get(node);
    if (node == null || snapshot == null) {
      return;
    }
    if (station.now() >= refreshAt) {
      oweAll();
    }
    if (station.now() >= sendAt) {
      sendAt = station.now() + station.roster().pace().probe();
      station.send(List.copyOf(owed), new Message.Keep(node, snapshot));
    }
  }

  private void keep(NodeId node, Snapshot snapshot) {
    if (term.has(node)) {
      kept.merge(
          node,
          snapshot,
          (known, other) -> other.version().isAfter(known.version()) ? other : known);
    }
  }

  private void oweAll() {
    owed.clear();
    owed.addAll(keepers);
    refreshAt = station.now() + REFRESH_TIMEOUTS * station.roster().pace().timeout();
  }
}

package retile.tile.node;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import retile.tile.host.TileHost;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.EpochState;
import retile.tile.plan.NodeId;
import retile.tile.wire.Message;
import retile.tile.wire.Snapshot;

/** The snapshots that this tile holds: its own nodes', and those that it keeps for other tiles. */
final class SnapshotStore {
  private final PeerEndpoint endpoint;
  private final Map<NodeId, Snapshot> kept = new LinkedHashMap<>();
  private final SnapshotHistory history;
  private final SnapshotCopier copier;
  private final PersistentSnapshots disk;
  private EpochState epochState;
  private long sequence;

  SnapshotStore(PeerEndpoint endpoint, TileHost host, EpochState epochState, long boots) {
    this.epochState = epochState;
    this.endpoint = endpoint;
    sequence = boots << 40;
    history = new SnapshotHistory(endpoint.self(), epochState, host.snapshotDisk().generation());
    copier = new SnapshotCopier(endpoint, history, epochState);
    disk = new PersistentSnapshots(endpoint, host.snapshotDisk(), host.events());
    kept.putAll(disk.load());
    kept.forEach((node, snapshot) -> history.onSave(node, snapshot.version()));
  }

  void enter(EpochState next) {
    epochState = next;
    history.enter(next);
    // A snapshot from the disk can be newer than the plan of a tile that has lost its state. A node
    // that an update removes comes back if that is taken back.
    kept.entrySet()
        .removeIf(
            each ->
                next.has(each.getKey())
                    ? history.isObsolete(each.getKey(), each.getValue().version())
                    : !next.updates().isOnTrial()
                        && each.getValue().version().beganBefore(next.epoch()));
    copier.enter(next);
    disk.enter(next);
  }

  @Nullable Snapshot get(NodeId node) {
    return kept.get(node);
  }

  EpochState epochState() {
    return epochState;
  }

  SnapshotHistory history() {
    return history;
  }

  /** Returns whether a node's snapshots may lie on the disks of tiles that this one cannot name. */
  boolean mayBeOnAnyDisk(NodeId node) {
    return disk.covers(node) && history.hasRestarted() && !history.of(node).neverSaved();
  }

  /** Begins the lineage of a node that starts with no state. */
  Snapshot.Lineage beginLineage(NodeId node, long epoch) {
    return new Snapshot.Lineage(epoch, ++sequence, history.removedIn(node));
  }

  /** Takes a save of the node that {@code epoch} gave this tile. */
  void save(NodeId node, Snapshot.Lineage lineage, long epoch, byte[] bytes) {
    adopt(node, new Snapshot(new Snapshot.Version(lineage, epoch, ++sequence), bytes));
  }

  /** Keeps a snapshot of one of this tile's own nodes, and copies it to the keepers. */
  void adopt(NodeId node, Snapshot snapshot) {
    keep(node, snapshot);
    copier.onOwnSnapshot(node);
  }

  void onFetch(int from, Message.FetchSnapshot fetch) {

    endpoint.send(
        from, new Message.SnapshotReply(fetch.nonce(), get(fetch.node()), pastFor(fetch)));
  }

  void onStoreRequest(int from, Message.StoreSnapshot store) {
    NodeId node = store.node();
    Snapshot.Version version = store.snapshot().version();
    if (!epochState.has(node)) {
      return;
    }
    if (keep(node, store.snapshot())) {
      copier.onCopyReceived(node);
    }
    endpoint.send(from, new Message.SnapshotStored(node, version));
    correct(from, node, version);
  }

  void onStored(int from, Message.SnapshotStored answer) {
    Snapshot newest = kept.get(answer.node());
    if (newest != null) {
      copier.onStored(from, answer, newest);
    }
  }

  void onNotice(int from, Message.SnapshotNotice notice) {
    NodeId node = notice.node();
    learn(from, node, notice.past());
    Snapshot.Marker marker = notice.past().marker();
    if (marker == null || !epochState.has(node)) {
      return;
    }
    Snapshot held = kept.get(node);
    if (!correct(from, node, marker.version())
        && marker.holders().contains(endpoint.self())
        && (held == null || marker.version().supersedes(held.version()))) {
      endpoint.send(from, new Message.SnapshotWanted(node));
    }
  }

  void onWanted(int from, NodeId node) {
    Snapshot held = kept.get(node);
    if (held != null) {
      endpoint.send(from, new Message.StoreSnapshot(node, held));
    }
  }

  /** Takes what a tile knows of a node's past. */
  void learn(int from, NodeId node, Snapshot.Past past) {
    history.learn(from, node, past);
    dropIfObsolete(node);
  }

  /** Keeps a snapshot unless a better one is held, and returns whether it did. */
  boolean keep(NodeId node, Snapshot snapshot) {
    if (!epochState.has(node) || history.isObsolete(node, snapshot.version())) {
      return false;
    }
    history.onSave(node, snapshot.version());
    dropIfObsolete(node);
    Snapshot held = kept.get(node);
    boolean better = held == null || snapshot.version().supersedes(held.version());
    if (better) {
      kept.put(node, snapshot);
    }
    return better;
  }

  void tick() {
    kept.forEach(copier::tick);
    disk.tick(kept);
  }

  boolean areOwnSavesCopied() {
    return copier.isAcknowledged();
  }

  /** Writes to disk whatever is waiting for its interval. */
  void flush() {
    disk.flush(kept);
  }

  /** A tile that is in another epoch cannot know what the node has done in this one. */
  private Snapshot.Past pastFor(Message.FetchSnapshot fetch) {
    Snapshot.Past past = history.of(fetch.node());
    return fetch.epoch() == epochState.epoch()
        ? past
        : new Snapshot.Past(past.marker(), past.removedIn(), false);
  }

  /** Tells a tile if its version has no future, and returns whether that is so. */
  private boolean correct(int tile, NodeId node, Snapshot.Version theirs) {
    Snapshot held = kept.get(node);
    if (history.isObsolete(node, theirs)) {
      Snapshot.Past removal = new Snapshot.Past(null, history.removedIn(node), false);
      endpoint.send(tile, new Message.SnapshotNotice(node, removal));
      return true;
    }
    if (held != null && held.version().lineage().isBefore(theirs.lineage())) {
      endpoint.send(tile, new Message.StoreSnapshot(node, held));
      return true;
    }
    return false;
  }

  private void dropIfObsolete(NodeId node) {
    kept.computeIfPresent(
        node, (unused, held) -> history.isObsolete(node, held.version()) ? null : held);
  }
}

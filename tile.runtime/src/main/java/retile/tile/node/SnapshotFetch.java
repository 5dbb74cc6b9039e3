package retile.tile.node;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import retile.tile.host.DecisionLog;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.EpochState;
import retile.tile.plan.NodeId;
import retile.tile.plan.ProtocolIntervals;
import retile.tile.wire.Message;
import retile.tile.wire.Snapshot;

/**
 * One search for a node's best snapshot. It ends when every healthy tile has answered, or after a
 * timeout when a quorum has. It lasts longer while an old copy of the node runs, and while the
 * tiles that are known to hold the snapshot are silent.
 */
final class SnapshotFetch {
  private static final int OLD_COPY_TIMEOUTS = 4;
  private static final int HOLDER_TIMEOUTS = 15;

  private final PeerEndpoint endpoint;
  private final SnapshotStore store;
  private final NodeId node;
  private final long nonce;
  private final Consumer<Optional<Snapshot>> reply;
  private final long startedAt;
  private final BitSet answered = new BitSet();
  private final BitSet gaveSnapshot = new BitSet();
  private final Map<Integer, Long> pendingAt = new HashMap<>();
  private long askAt;
  private long searchAt;

  SnapshotFetch(
      PeerEndpoint endpoint,
      SnapshotStore store,
      NodeId node,
      long nonce,
      Consumer<Optional<Snapshot>> reply) {
    this.endpoint = endpoint;
    this.store = store;
    this.node = node;
    this.nonce = nonce;
    this.reply = reply;
    startedAt = endpoint.now();
    searchAt = startedAt + endpoint.peers().intervals().heartbeatMillis();
  }

  void onReply(int from, Message.SnapshotReply answer) {
    if (answer.nonce() != nonce) {
      return;
    }
    answered.set(from);
    if (answer.past() != null) {
      store.learn(from, node, answer.past());
    }
    if (answer.snapshot() != null) {
      gaveSnapshot.set(from);
      store.keep(node, answer.snapshot());
    }
  }

  void onPending(int from, Message.SnapshotPending pending) {
    if (pending.nonce() == nonce) {
      pendingAt.put(from, endpoint.now());
    }
  }

  /** Asks those who have not answered, and returns true once it has replied. */
  boolean advance(EpochState epochState) {
    long timeoutMillis = endpoint.peers().intervals().timeoutMillis();
    long waitedMillis = endpoint.now() - startedAt;
    BitSet silent = silentTiles();
    epochState.view().faulty().forEach(silent::clear);
    boolean enough =
        silent.isEmpty()
            || (waitedMillis >= timeoutMillis
                && epochState.members().isQuorum(answered)
                && silent.stream().noneMatch(tile -> mayRunOldCopy(epochState, tile)));
    BitSet holders = silentHolders();
    if (enough && (holders.isEmpty() || waitedMillis >= HOLDER_TIMEOUTS * timeoutMillis)) {
      finish();
      return true;
    }
    if (enough) {
      endpoint
          .decisions()
          .logChange(
              DecisionLog.Topic.NODE,
              "fetch",
              text ->
                  "waits to start " + node + ": " + text.names(holders) + " may hold its state");
      silent = silentTiles();
    }
    if (waitedMillis >= timeoutMillis) {
      // The quorum may need a faulty member that is back. With no region, no plan readmits it.
      silent.or(epochState.members().without(answered));
    }
    ask(silent, epochState.epoch());
    return false;
  }

  private boolean mayRunOldCopy(EpochState epochState, int tile) {
    return (pendingAt.containsKey(tile) || tile == epochState.formerTileOf(node))
        && endpoint.now() - pendingAt.getOrDefault(tile, startedAt)
            < OLD_COPY_TIMEOUTS * endpoint.peers().intervals().timeoutMillis();
  }

  /** Returns the silent tiles that should have a better snapshot than has been found. */
  private BitSet silentHolders() {
    Snapshot found = store.get(node);
    Snapshot.Marker marker = store.history().marker(node);
    if (marker == null) {
      return found == null && store.mayBeOnAnyDisk(node) ? silentTiles() : new BitSet();
    }
    BitSet holders = new BitSet();
    marker.holders().forEach(holders::set);
    if (found != null
        && (!marker.version().supersedes(found.version()) || holders.intersects(gaveSnapshot))) {
      return new BitSet();
    }
    holders.andNot(answered);
    return holders;
  }

  private BitSet silentTiles() {
    BitSet silent = endpoint.tiles();
    silent.andNot(answered);
    return silent;
  }

  private void ask(BitSet silent, long epoch) {
    ProtocolIntervals intervals = endpoint.peers().intervals();
    long now = endpoint.now();
    if (now < askAt) {
      return;
    }
    askAt = now + intervals.probeMillis();
    silent.stream()
        .forEach(tile -> endpoint.send(tile, new Message.FetchSnapshot(node, epoch, nonce)));
    if (now >= searchAt) {
      boolean early = now - startedAt < OLD_COPY_TIMEOUTS * intervals.timeoutMillis();
      searchAt = early ? now : now + intervals.timeoutMillis();
      pendingAt.forEach(
          (tile, at) ->
              silent.set(tile, silent.get(tile) && now - at > intervals.heartbeatMillis()));
      endpoint.search(silent);
    }
  }

  private void finish() {
    Snapshot found = store.get(node);
    endpoint.decisions().forget("fetch");
    endpoint
        .decisions()
        .log(
            DecisionLog.Topic.NODE,
            text ->
                "gives "
                    + node
                    + (found == null
                        ? " no snapshot: none of " + text.names(answered) + " has one"
                        : " its snapshot from epoch "
                            + found.version().epoch()
                            + ": the newest on "
                            + text.names(answered)));
    reply.accept(Optional.ofNullable(found));
  }
}

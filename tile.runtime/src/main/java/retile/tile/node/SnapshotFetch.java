package retile.tile.node;

import java.util.BitSet;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.EpochState;
import retile.tile.plan.NodeId;
import retile.tile.plan.ProtocolIntervals;
import retile.tile.wire.Message;
import retile.tile.wire.Snapshot;

/**
 * One search for a node's newest snapshot. It ends when every member has answered, or after a wait
 * when a quorum has. The old copy's tile gets longer, since it must stop that copy first.
 */
final class SnapshotFetch {
  private static final int OLD_COPY_TIMEOUTS = 4;

  private final PeerEndpoint station;
  private final NodeId node;
  private final long nonce;
  private final Consumer<Optional<Snapshot>> reply;
  private final long startedAt;
  private final BitSet answered = new BitSet();
  private @Nullable Snapshot newest;
  private long askAt;

  SnapshotFetch(PeerEndpoint station, NodeId node, long nonce, Consumer<Optional<Snapshot>> reply) {
    this.station = station;
    this.node = node;
    this.nonce = nonce;
    this.reply = reply;
    startedAt = station.now();
  }

  void onFetched(int from, Message.Fetched fetched) {
    if (fetched.nonce() == nonce) {
      answered.set(from);
      Snapshot given = fetched.snapshot();
      if (given != null && (newest == null || given.version().isAfter(newest.version()))) {
        newest = given;
      }
    }
  }

  /** Asks those who have not answered, and returns true once it has replied. */
  boolean advance(EpochState term) {
    ProtocolIntervals pace = station.roster().pace();
    BitSet silent = (BitSet) term.members().all().clone();
    silent.andNot(answered);
    int former = term.formerTileOf(node);
    long patience = pace.timeout() * (former >= 0 && silent.get(former) ? OLD_COPY_TIMEOUTS : 1);
    long waited = station.now() - startedAt;
    if (silent.isEmpty() || (waited >= patience && term.members().isQuorum(answered))) {
      reply.accept(Optional.ofNullable(newest));
      return true;
    }
    if (station.now() >= askAt) {
      askAt = station.now() + pace.probe();
      silent.stream()
          .forEach(tile -> station.send(tile, new Message.Fetch(node, term.epoch(), nonce)));
      if (waited >= pace.heartbeat()) {
        station.search(silent);
      }
    }
    return false;
  }
}

package retile.tile.node;

import java.util.BitSet;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import retile.tile.host.DecisionLog;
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

  private final PeerEndpoint endpoint;
  private final NodeId node;
  private final long nonce;
  private final Consumer<Optional<Snapshot>> reply;
  private final long startedAt;
  private final BitSet answered = new BitSet();
  private @Nullable Snapshot newest;
  private long askAt;

  SnapshotFetch(
      PeerEndpoint endpoint, NodeId node, long nonce, Consumer<Optional<Snapshot>> reply) {
    this.endpoint = endpoint;
    this.node = node;
    this.nonce = nonce;
    this.reply = reply;
    startedAt = endpoint.now();
  }

  void onReply(int from, Message.SnapshotReply answer) {
    if (answer.nonce() == nonce) {
      answered.set(from);
      Snapshot given = answer.snapshot();
      if (given != null && (newest == null || given.version().isAfter(newest.version()))) {
        newest = given;
      }
    }
  }

  /** Asks those who have not answered, and returns true once it has replied. */
  boolean advance(EpochState epochState) {
    ProtocolIntervals intervals = endpoint.peers().intervals();
    BitSet silent = (BitSet) epochState.members().all().clone();
    silent.andNot(answered);
    int former = epochState.formerTileOf(node);
    long limitMillis =
        intervals.timeoutMillis() * (former >= 0 && silent.get(former) ? OLD_COPY_TIMEOUTS : 1);
    long waitedMillis = endpoint.now() - startedAt;
    if (silent.isEmpty()
        || (waitedMillis >= limitMillis && epochState.members().isQuorum(answered))) {
      Snapshot found = newest;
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
      reply.accept(Optional.ofNullable(newest));
      return true;
    }
    if (endpoint.now() >= askAt) {
      askAt = endpoint.now() + intervals.probeMillis();
      silent.stream()
          .forEach(
              tile ->
                  endpoint.send(tile, new Message.FetchSnapshot(node, epochState.epoch(), nonce)));
      if (waitedMillis >= intervals.heartbeatMillis()) {
        endpoint.search(silent);
      }
    }
    return false;
  }
}

package retile.tile.fencing;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import retile.api.quorum.Quorum;
import retile.tile.plan.EpochState;
import retile.tile.plan.PeerIndex;
import retile.tile.plan.ProtocolIntervals;
import retile.tile.plan.View;
import retile.tile.wire.Message;

/** One request to renew a tile's lease, and the members' replies to it. */
final class LeaseRound {
  private final PeerIndex peers;
  private final EpochState epochState;
  private final long nonce;
  private final long sentAt;
  private final Map<Integer, Message.LeaseReply> replies = new TreeMap<>();
  private final Map<Integer, Long> quietSince = new TreeMap<>();
  private ProtocolIntervals intervals;

  LeaseRound(EpochState epochState, long nonce, long sentAt) {
    peers = epochState.peers();
    intervals = peers.intervals();
    this.epochState = epochState;
    this.nonce = nonce;
    this.sentAt = sentAt;
  }

  Message.LeaseRequest request() {
    return new Message.LeaseRequest(epochState.epoch(), nonce);
  }

  long sentAt() {
    return sentAt;
  }

  /**
   * Returns the intervals with the shortest lease: those of the round's plan, or of one that may
   * have followed it.
   */
  ProtocolIntervals intervals() {
    return intervals;
  }

  /** Returns when the lease that this round asks for ends. */
  long endsAt() {
    return sentAt + intervals.leaseMillis();
  }

  /** Takes a reply, and returns whether it is a new one to this round. */
  boolean take(int from, Message.LeaseReply reply, long now) {
    if (reply.nonce() != nonce || replies.putIfAbsent(from, reply) != null) {
      return false;
    }
    ProtocolIntervals next =
        reply.accepted() == null ? intervals : peers.under(reply.accepted()).intervals();
    intervals = next.leaseMillis() < intervals.leaseMillis() ? next : intervals;
    if (reply.quietMillis() > 0) {
      quietSince.put(from, now - reply.quietMillis());
    }
    return true;
  }

  /** Returns the healthy tiles that have not replied, in a new set. */
  BitSet missing() {
    BitSet missing = peers.healthy(epochState.view());
    replies.keySet().forEach(missing::clear);
    return missing;
  }

  /**
   * Returns whether the replies prove that, when the request was sent, no later plan had been
   * committed whose view fails a test.
   *
   * <p>A quorum must accept the next plan, so one that has accepted none proves it. A member that
   * has accepted one counts too, or else every slow ballot would end all leases. But that plan may
   * be committed, so its view must pass the test, and a quorum of its own members must show that no
   * plan has followed it.
   */
  boolean provesNoPlanBreaks(Predicate<View> test) {
    Map<View, Boolean> passes = new HashMap<>();
    return isQuorum(
        epochState.view(),
        tile -> {
          View accepted = Objects.requireNonNull(replies.get(tile)).accepted();
          return accepted == null
              || passes.computeIfAbsent(
                  accepted, next -> test.test(next) && isQuorum(next, any -> true));
        });
  }

  /**
   * Returns the earliest time since which a quorum of an earlier view's members has renewed no
   * lease of a tile that this round's plan holds for faulty.
   */
  OptionalLong quorumQuietSince(View earlier) {
    return quietSince.values().stream()
        .mapToLong(Long::longValue)
        .sorted()
        .filter(
            time ->
                isQuorum(earlier, tile -> quietSince.getOrDefault(tile, Long.MAX_VALUE) <= time))
        .findFirst();
  }

  /** A tile that has lost its state since the view was made does not count. */
  private boolean isQuorum(View view, IntPredicate counts) {
    BitSet present = new BitSet();
    replies.forEach(
        (tile, reply) ->
            present.set(tile, reply.incarnation() == view.incarnation(tile) && counts.test(tile)));
    return Quorum.holds(peers.members(view), present);
  }
}

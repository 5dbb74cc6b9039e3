package retile.tile.net;

import java.util.BitSet;
import retile.tile.plan.ProtocolIntervals;
import retile.tile.wire.Message;

/** Sends heartbeats to the peers that this one watches, and probes those that it suspects. */
final class HeartbeatSender {
  private final CurrentPeers peers;
  private final int self;
  private final RunningTimeClock clock;
  private final Router router;
  private final PeerLiveness liveness;
  private final HeartbeatReporter reporter;
  private BitSet targets = new BitSet();
  private long beatAt;
  private long probedAt = RunningTimeClock.NEVER;
  private long searchedAt = RunningTimeClock.NEVER;
  private long lostSearchedAt = RunningTimeClock.NEVER;

  HeartbeatSender(
      CurrentPeers peers,
      int self,
      RunningTimeClock clock,
      Router router,
      PeerLiveness liveness,
      HeartbeatReporter reporter) {
    this.peers = peers;
    this.self = self;
    this.clock = clock;
    this.router = router;
    this.liveness = liveness;
    this.reporter = reporter;
  }

  void watch(BitSet watched, long expectedAt) {
    BitSet added = (BitSet) watched.clone();
    added.andNot(targets);
    added.stream().forEach(peer -> liveness.onWatched(peer, expectedAt));
    targets = (BitSet) watched.clone();
    targets.clear(self);
  }

  Message.Heartbeat heartbeat(int to, Message.Ask ask) {
    return new Message.Heartbeat(reporter.report(), liveness.hears(to), ask);
  }

  void onHeartbeat(int from, Message.Heartbeat heartbeat) {
    liveness.onHeartbeat(from, heartbeat);
    // A peer that is behind answers at once, since that is what gets it the newer plan.
    boolean behind = heartbeat.report().epoch() > reporter.report().epoch();
    if (heartbeat.ask() == Message.Ask.NOW
        || (heartbeat.ask() == Message.Ask.REGULARLY && (behind || !targets.get(from)))) {
      send(from, Message.Ask.NOTHING);
    }
  }

  void tick() {
    ProtocolIntervals intervals = peers.intervals();
    boolean news = reporter.checkLinks();
    // The heartbeat may have become shorter.
    beatAt = Math.min(beatAt, clock.now() + intervals.heartbeatMillis());
    boolean beat = clock.now() >= beatAt;
    boolean probe = clock.since(probedAt) >= intervals.probeMillis();
    if (beat) {
      beatAt =
          Math.max(
              beatAt + intervals.heartbeatMillis(), clock.now() + intervals.heartbeatMillis() / 2);
    }
    Message.Report report = reporter.report();
    for (int peer = targets.nextSetBit(0); peer >= 0; peer = targets.nextSetBit(peer + 1)) {
      if (probe && (needsProbe(peer) || report.suspected().contains(peer))) {
        probedAt = clock.now();
        send(peer, Message.Ask.NOW);
      } else if (beat || (news && report.ballot().allocators().contains(peer))) {
        send(peer, Message.Ask.REGULARLY);
      }
    }
  }

  /** Returns the peers to search for now: the suspected often, the lost now and then. */
  BitSet toSearch() {
    ProtocolIntervals intervals = peers.intervals();
    BitSet wanted = new BitSet();
    if (clock.since(searchedAt) >= intervals.heartbeatMillis()) {
      boolean lostToo = clock.since(lostSearchedAt) >= 2 * intervals.timeoutMillis();
      for (int peer = targets.nextSetBit(0); peer >= 0; peer = targets.nextSetBit(peer + 1)) {
        if (liveness.isLost(peer) ? lostToo : liveness.isOverdue(peer)) {
          wanted.set(peer);
        }
      }
      if (!wanted.isEmpty()) {
        searchedAt = clock.now();
        lostSearchedAt = lostToo ? searchedAt : lostSearchedAt;
      }
    }
    return wanted;
  }

  private boolean needsProbe(int peer) {
    return liveness.isSuspected(peer) && !liveness.isLost(peer);
  }

  private void send(int to, Message.Ask ask) {
    router.send(to, heartbeat(to, ask));
  }
}

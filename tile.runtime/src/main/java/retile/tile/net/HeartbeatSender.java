package retile.tile.net;

import java.util.BitSet;
import retile.tile.plan.ProtocolIntervals;
import retile.tile.wire.Message;

/** Sends heartbeats to the peers that this one watches, and probes those that it doubts. */
final class HeartbeatSender {
  private final ProtocolIntervals pace;
  private final int self;
  private final RunningTimeClock clock;
  private final Router router;
  private final PeerLiveness contacts;
  private final HeartbeatReporter reporter;
  private BitSet targets = new BitSet();
  private long beatAt;
  private long probedAt = RunningTimeClock.NEVER;
  private long soughtAt = RunningTimeClock.NEVER;
  private long lostSoughtAt = RunningTimeClock.NEVER;

  HeartbeatSender(
      ProtocolIntervals pace,
      int self,
      RunningTimeClock clock,
      Router router,
      PeerLiveness contacts,
      HeartbeatReporter reporter) {
    this.pace = pace;
    this.self = self;
    this.clock = clock;
    this.router = router;
    this.contacts = contacts;
    this.reporter = reporter;
  }

  void watch(BitSet peers, long expectedAt) {
    BitSet added = (BitSet) peers.clone();
    added.andNot(targets);
    added.stream().forEach(peer -> contacts.onWatched(peer, expectedAt));
    targets = (BitSet) peers.clone();
    targets.clear(self);
  }

  Message.Heartbeat heartbeat(int to, Message.Ask ask) {
    return new Message.Heartbeat(reporter.report(), contacts.hears(to), ask);
  }

  void onHeartbeat(int from, Message.Heartbeat heartbeat) {
    contacts.onHeartbeat(from, heartbeat);
    // A peer that is behind answers at once, since that is what gets it the newer plan.
    boolean behind = heartbeat.report().epoch() > reporter.report().epoch();
    if (heartbeat.ask() == Message.Ask.NOW
        || (heartbeat.ask() == Message.Ask.REGULARLY && (behind || !targets.get(from)))) {
      send(from, Message.Ask.NOTHING);
    }
  }

  void tick() {
    boolean news = reporter.listen();
    boolean beat = clock.now() >= beatAt;
    boolean probe = clock.since(probedAt) >= pace.probe();
    if (beat) {
      beatAt = Math.max(beatAt + pace.heartbeat(), clock.now() + pace.heartbeat() / 2);
    }
    Message.Report report = reporter.report();
    for (int peer = targets.nextSetBit(0); peer >= 0; peer = targets.nextSetBit(peer + 1)) {
      if (probe && (isSlipping(peer) || report.unsure().contains(peer))) {
        probedAt = clock.now();
        send(peer, Message.Ask.NOW);
      } else if (beat || (news && report.ballot().allocators().contains(peer))) {
        send(peer, Message.Ask.REGULARLY);
      }
    }
  }

  /** Returns the peers to search for now: the doubtful often, the lost now and then. */
  BitSet toSeek() {
    BitSet wanted = new BitSet();
    if (clock.since(soughtAt) >= pace.heartbeat()) {
      boolean lostToo = clock.since(lostSoughtAt) >= 2 * pace.timeout();
      for (int peer = targets.nextSetBit(0); peer >= 0; peer = targets.nextSetBit(peer + 1)) {
        if (contacts.isLost(peer) ? lostToo : contacts.isOverdue(peer)) {
          wanted.set(peer);
        }
      }
      if (!wanted.isEmpty()) {
        soughtAt = clock.now();
        lostSoughtAt = lostToo ? soughtAt : lostSoughtAt;
      }
    }
    return wanted;
  }

  private boolean isSlipping(int peer) {
    return contacts.isDoubtful(peer) && !contacts.isLost(peer);
  }

  private void send(int to, Message.Ask ask) {
    router.send(to, heartbeat(to, ask));
  }
}

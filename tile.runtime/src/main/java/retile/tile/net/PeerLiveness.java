package retile.tile.net;

import org.jspecify.annotations.Nullable;
import retile.tile.wire.Message;

/**
 * What this peer knows of each other. Only a heartbeat that acknowledges this peer is a contact, so
 * one that can send but not receive is lost like a silent one.
 */
public final class PeerLiveness {
  private static final class Contact {
    private Message.@Nullable Report report;
    private long heardAt = RunningTimeClock.NEVER;
    private long contactAt = RunningTimeClock.NEVER;
    private long expectedAt = RunningTimeClock.NEVER;
    private long watchedSince;
    private long unsuspectedSince;
    private long inContactSince;
  }

  private final int self;
  private final CurrentPeers peers;
  private final RunningTimeClock clock;
  private final PeerTable<Contact> contacts = new PeerTable<>(Contact::new);

  PeerLiveness(CurrentPeers peers, int self, RunningTimeClock clock) {
    this.self = self;
    this.clock = clock;
    this.peers = peers;
  }

  /** Returns a peer's newest report, if it has sent any. */
  public Message.@Nullable Report report(int peer) {
    return contacts.get(peer).report;
  }

  /** Returns whether a peer has been out of contact long enough to be probed. */
  public boolean isSuspected(int peer) {
    return peer != self
        && clock.since(contacts.get(peer).contactAt) >= peers.intervals().suspicionMillis();
  }

  /** Returns whether a peer has been expected, and out of contact, for a whole timeout. */
  public boolean isLost(int peer) {
    Contact contact = contacts.get(peer);
    return peer != self
        && clock.since(Math.max(contact.contactAt, contact.expectedAt))
            >= peers.intervals().timeoutMillis();
  }

  /** Returns for how long a peer has not been suspected. */
  public long unsuspectedMillis(int peer) {
    return isSuspected(peer) ? 0 : clock.since(contacts.get(peer).unsuspectedSince);
  }

  /** Returns for how long a peer that is in contact has been so with no gap of a timeout. */
  public long inContactMillis(int peer) {
    return isSuspected(peer) ? 0 : clock.since(contacts.get(peer).inContactSince);
  }

  /** Counts a peer's silence from {@code from} at the earliest, until the next contact. */
  public void expect(int peer, long from) {
    Contact contact = contacts.get(peer);
    contact.expectedAt = Math.max(contact.expectedAt, from);
  }

  /** Returns whether a suspected peer has also had the time to answer a direct probe. */
  boolean isOverdue(int peer) {
    Contact contact = contacts.get(peer);
    return clock.since(contact.contactAt)
            >= peers.intervals().suspicionMillis() + peers.intervals().probeMillis() / 2
        && clock.since(contact.watchedSince) >= peers.intervals().probeMillis();
  }

  void onWatched(int peer, long expectedAt) {
    contacts.get(peer).watchedSince = clock.now();
    expect(peer, expectedAt);
  }

  boolean hears(int peer) {
    return clock.since(contacts.get(peer).heardAt) < peers.intervals().suspicionMillis();
  }

  void onMessage(int peer) {
    contacts.get(peer).heardAt = clock.now();
  }

  void onReport(int peer, Message.Report report) {
    Contact contact = contacts.get(peer);
    Message.Report known = contact.report;
    if (known == null
        || known.incarnation() != report.incarnation()
        || known.sequence() < report.sequence()) {
      contact.report = report;
    }
  }

  void onHeartbeat(int peer, Message.Heartbeat heartbeat) {
    onReport(peer, heartbeat.report());
    Contact contact = contacts.get(peer);
    if (!heartbeat.hearsYou() || isSuspected(peer)) {
      contact.unsuspectedSince = clock.now();
    }
    if (heartbeat.hearsYou()) {
      if (clock.since(contact.contactAt) >= peers.intervals().timeoutMillis()) {
        contact.inContactSince = clock.now();
      }
      contact.contactAt = clock.now();
      contact.expectedAt = RunningTimeClock.NEVER;
    }
  }
}

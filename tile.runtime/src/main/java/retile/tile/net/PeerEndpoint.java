package retile.tile.net;

import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.List;
import java.util.Queue;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import retile.api.host.Transport;
import retile.tile.agreement.Ballot;
import retile.tile.plan.PeerIndex;
import retile.tile.wire.Envelope;
import retile.tile.wire.MalformedException;
import retile.tile.wire.Message;

/** A tile's or the fan node's end of the network: its time, its messages and its heartbeats. */
public final class PeerEndpoint {
  /**
   * Which run of a peer this is.
   *
   * @param incarnation which life of its stored state it is in
   * @param boots how often it has started before in that life
   */
  public record Life(long incarnation, long boots) {}

  /** A message for this peer. */
  public record Delivery(int from, Message message) {}

  private final PeerIndex roster;
  private final int self;
  private final RunningTimeClock clock;
  private final Router router;
  private final RouteSearch flood;
  private final PeerLiveness contacts;
  private final HeartbeatReporter reporter;
  private final HeartbeatSender pulse;
  private final Queue<Delivery> deliveries = new ArrayDeque<>();
  private boolean seeking;

  /** Starts at time 0, which is {@code hostMillis} on the host's clock. */
  public PeerEndpoint(
      PeerIndex roster,
      int self,
      Life life,
      Transport transport,
      RandomGenerator random,
      long hostMillis) {
    this.roster = roster;
    this.self = self;
    clock = new RunningTimeClock(hostMillis, roster.pace().heartbeat());
    router = new Router(roster, self, clock, transport);
    flood = new RouteSearch(roster, self, clock, router, random);
    contacts = new PeerLiveness(roster, self, clock);
    reporter = new HeartbeatReporter(roster, self, clock, router, life);
    pulse = new HeartbeatSender(roster.pace(), self, clock, router, contacts, reporter);
  }

  public PeerIndex roster() {
    return roster;
  }

  public int self() {
    return self;
  }

  public PeerLiveness contacts() {
    return contacts;
  }

  /** Returns the milliseconds for which this peer has run, less its pauses. */
  public long now() {
    return clock.now();
  }

  /** Tells the time on the host's clock. */
  public void advanceTo(long hostMillis) {
    clock.advanceTo(hostMillis);
  }

  /** Sets what heartbeats say. */
  public void describe(long epoch, Ballot ballot, boolean cleared, boolean leaving) {
    reporter.describe(epoch, ballot, cleared, leaving);
    contacts.onReport(self, reporter.report());
  }

  /**
   * Sets the peers that get heartbeats.
   *
   * @param expectedAt from when the silence of a new one counts
   * @param seek whether to search for those that do not answer. Few peers do, which keeps the
   *     number of messages linear.
   */
  public void watch(BitSet peers, long expectedAt, boolean seek) {
    pulse.watch(peers, expectedAt);
    seeking = seek;
  }

  /** Sends a message. One to this peer itself comes out of {@link #poll}. */
  public void send(int to, Message message) {
    if (to == self) {
      deliveries.add(new Delivery(self, message));
    } else {
      router.send(to, message);
    }
  }

  /** Sends a message to each of some peers. */
  public void send(List<Integer> peers, Message message) {
    peers.forEach(peer -> send(peer, message));
  }

  /** Sends a message to the peers at the first {@code count} positions. */
  public void broadcast(int count, Message message) {
    for (int peer = 0; peer < count; peer++) {
      send(peer, message);
    }
  }

  /** Looks for routes to peers that direct messages do not reach. */
  public void search(BitSet peers) {
    flood.want(peers);
  }

  /** Takes bytes from the network. What is not a message of this system is dropped. */
  public void receive(byte[] bytes) {
    Envelope envelope;
    try {
      envelope = router.receive(bytes);
    } catch (MalformedException malformed) {
      return;
    }
    if (envelope == null) {
      return;
    }
    int from = envelope.path().get(0);
    if (envelope.message() instanceof Message.Search search) {
      if (search.wanted().contains(self)) {
        contacts.onMessage(from);
        router.sendAlong(
            Router.reversed(envelope.path()), pulse.heartbeat(from, Message.Ask.NOTHING));
      }
      flood.relay(envelope.path(), search);
      return;
    }
    contacts.onMessage(from);
    if (envelope.message() instanceof Message.Heartbeat heartbeat) {
      pulse.onHeartbeat(from, heartbeat);
    }
    deliveries.add(new Delivery(from, envelope.message()));
  }

  /** Returns the next message for this peer, if there is one. */
  public @Nullable Delivery poll() {
    return deliveries.poll();
  }

  /** Sends the heartbeats, probes and searches that are due. */
  public void tick() {
    pulse.tick();
    contacts.onReport(self, reporter.report());
    if (seeking) {
      flood.want(pulse.toSeek());
    }
    flood.tick();
  }
}

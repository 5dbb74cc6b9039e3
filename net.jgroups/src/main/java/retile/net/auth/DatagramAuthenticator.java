package retile.net.auth;

import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import retile.api.host.Clock;
import retile.api.net.Drop;
import retile.api.net.Network;

/** One endpoint's gate for datagrams, in both directions. Thread-safe. */
public final class DatagramAuthenticator {
  /** A datagram fits the smallest IPv6 packet, so that IP never has to split it. */
  public static final int DATAGRAM_LIMIT = 1232;

  /** The most bytes that {@link #send} takes. */
  public static final int PAYLOAD_LIMIT = DATAGRAM_LIMIT - Header.BYTES - DatagramMac.BYTES;

  static final int MOST_GUESTS = 64;

  /** Where datagrams and complaints go. No call may block. */
  public interface Outlet {
    void toNode(int index, byte[] datagram);

    void toGuest(SocketAddress address, byte[] datagram);

    void dropped(Drop cause, SocketAddress origin);
  }

  /** An authentic payload that has not arrived before, and the life of its sender. */
  public record Arrival(RemotePeer from, long life, ByteBuffer payload) {}

  private final int self;
  private final long life;
  private final long fingerprint;
  private final DatagramMac seal;
  private final ReplayFilter admissions;
  private final Outlet outlet;
  private final Clock clock;
  private final List<PeerSession> nodes = new ArrayList<>();
  private final Map<RemotePeer, PeerSession> guests = new LinkedHashMap<>(16, 0.75f, true);
  private long sealed;

  /** Starts a life as the node at an index, or as {@link RemotePeer#GUEST}. */
  public DatagramAuthenticator(
      Network.Cluster cluster, int self, Outlet outlet, Clock clock, RandomGenerator random) {
    this.self = self;
    this.outlet = outlet;
    this.clock = clock;
    life = random.nextLong();
    fingerprint = cluster.fingerprint();
    seal = new DatagramMac(cluster.key());
    admissions = new ReplayFilter(2 * cluster.nodes().size() + MOST_GUESTS, random);
    cluster.nodes().forEach(node -> nodes.add(new PeerSession(0)));
  }

  /** Sends a payload; if the party has given no ticket yet, as soon as it does. */
  public synchronized void send(RemotePeer to, byte[] payload) {
    PeerSession line = lineTo(to);
    if (line != null) {
      boolean known = line.ticket() != 0;
      Header.Type type = known ? Header.Type.DATA : Header.Type.HELLO;
      Header header =
          new Header(type, fingerprint, self, to.index(), life, line.next(), line.ticket());
      line.hold(payload, clock.millis());
      emit(to, line.origin(), header, known ? payload : new byte[0]);
    }
  }

  /** Returns what a datagram carries, or null if that is nothing or it is dropped. */
  public synchronized @Nullable Arrival receive(SocketAddress origin, byte[] datagram) {
    if (datagram.length > DATAGRAM_LIMIT) {
      return drop(Drop.OVERSIZED, origin);
    }
    ByteBuffer in = ByteBuffer.wrap(datagram, 0, Math.max(0, datagram.length - DatagramMac.BYTES));
    Header header = in.remaining() < Header.BYTES ? null : Header.read(in);
    if (header == null) {
      return drop(Drop.MALFORMED, origin);
    }
    if (!seal.isIntact(datagram)) {
      return drop(Drop.WRONG_KEY, origin);
    }
    boolean known = header.from() < nodes.size() || header.from() == RemotePeer.GUEST;
    if (header.fingerprint() != fingerprint) {
      // The answer shows the sender that it differs too.
      if (known && header.type() != Header.Type.CHALLENGE) {
        challenge(origin, header);
      }
      return drop(Drop.OTHER_SYSTEM, origin);
    }
    if (!known || header.to() != self || header.counter() < 1) {
      return drop(Drop.MALFORMED, origin);
    }
    return switch (header.type()) {
      case HELLO -> challenge(origin, header);
      case CHALLENGE ->
          in.remaining() == Long.BYTES ? renew(header, in.getLong()) : drop(Drop.MALFORMED, origin);
      case DATA -> admit(origin, header, in.slice());
    };
  }

  private @Nullable Arrival admit(SocketAddress origin, Header header, ByteBuffer payload) {
    ReplayFilter.Verdict verdict =
        admissions.admit(header.life(), header.counter(), header.ticket());
    if (verdict == ReplayFilter.Verdict.NEEDS_TICKET) {
      challenge(origin, header);
    }
    if (verdict != ReplayFilter.Verdict.NEW) {
      return drop(Drop.REPLAYED, origin);
    }
    RemotePeer from = RemotePeer.of(header.from(), header.life());
    if (from.isGuest()) {
      // A guest that was forgotten and returns must not be sent a counter twice.
      guests.computeIfAbsent(from, guest -> new PeerSession(sealed)).heardFrom(origin);
      if (guests.size() > MOST_GUESTS) {
        guests.remove(guests.keySet().iterator().next());
      }
    }
    return new Arrival(from, header.life(), payload);
  }

  private @Nullable Arrival challenge(SocketAddress origin, Header asking) {
    emit(
        RemotePeer.of(asking.from(), asking.life()),
        origin,
        new Header(
            Header.Type.CHALLENGE,
            fingerprint,
            self,
            asking.from(),
            life,
            asking.counter(),
            admissions.ticket()),
        ByteBuffer.allocate(Long.BYTES).putLong(asking.life()).array());
    return null;
  }

  private @Nullable Arrival renew(Header challenge, long meantFor) {
    RemotePeer from = RemotePeer.of(challenge.from(), challenge.life());
    PeerSession line = lineTo(from);
    if (line != null && meantFor == life) {
      line.renew(challenge.counter(), challenge.ticket(), clock.millis())
          .forEach(payload -> send(from, payload));
    }
    return null;
  }

  private @Nullable PeerSession lineTo(RemotePeer party) {
    return party.isGuest() ? guests.get(party) : nodes.get(party.index());
  }

  private void emit(RemotePeer to, @Nullable SocketAddress origin, Header header, byte[] payload) {
    sealed++;
    if (!to.isGuest()) {
      outlet.toNode(to.index(), seal.close(header, payload));
    } else if (origin != null) {
      outlet.toGuest(origin, seal.close(header, payload));
    }
  }

  private @Nullable Arrival drop(Drop cause, SocketAddress origin) {
    outlet.dropped(cause, origin);
    return null;
  }
}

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

/** Signs one endpoint's outgoing datagrams, and checks the incoming ones. Thread-safe. */
public final class DatagramAuthenticator {
  /** A datagram fits the smallest IPv6 packet, so that IP never has to split it. */
  public static final int DATAGRAM_LIMIT = 1232;

  /** The most bytes that {@link #send} takes. */
  public static final int PAYLOAD_LIMIT = DATAGRAM_LIMIT - Header.BYTES - DatagramMac.BYTES;

  static final int MOST_CLIENTS = 64;

  /** Takes the datagrams to send, and the reports of dropped ones. No call may block. */
  public interface DatagramSink {
    void toProcess(int index, byte[] datagram);

    void toClient(SocketAddress address, byte[] datagram);

    void dropped(Drop cause, SocketAddress origin);
  }

  /** An authentic payload that has not arrived before, and its sender's boot ID. */
  public record ReceivedPayload(RemotePeer from, long bootId, ByteBuffer payload) {}

  private final int self;
  private final long bootId;
  private final long fingerprint;
  private final DatagramMac mac;
  private final ReplayFilter replayFilter;
  private final DatagramSink sink;
  private final Clock clock;
  private final List<PeerSession> processes = new ArrayList<>();
  private final Map<RemotePeer, PeerSession> clients = new LinkedHashMap<>(16, 0.75f, true);
  private long sentCount;

  /** Draws a new boot ID, as the process at an index, or as {@link RemotePeer#CLIENT}. */
  public DatagramAuthenticator(
      Network.Cluster cluster, int self, DatagramSink sink, Clock clock, RandomGenerator random) {
    this.self = self;
    this.sink = sink;
    this.clock = clock;
    bootId = random.nextLong();
    fingerprint = cluster.fingerprint();
    mac = new DatagramMac(cluster.key());
    replayFilter = new ReplayFilter(2 * cluster.nodes().size() + MOST_CLIENTS, random);
    cluster.nodes().forEach(process -> processes.add(new PeerSession(0)));
  }

  /** Sends a payload; if the peer has given no nonce yet, as soon as it does. */
  public synchronized void send(RemotePeer to, byte[] payload) {
    PeerSession session = sessionWith(to);
    if (session != null) {
      boolean known = session.nonce() != 0;
      Header.Type type = known ? Header.Type.DATA : Header.Type.HELLO;
      Header header =
          new Header(type, fingerprint, self, to.index(), bootId, session.next(), session.nonce());
      session.hold(payload, clock.millis());
      emit(to, session.origin(), header, known ? payload : new byte[0]);
    }
  }

  /** Returns what a datagram carries, or null if that is nothing or it is dropped. */
  public synchronized @Nullable ReceivedPayload receive(SocketAddress origin, byte[] datagram) {
    if (datagram.length > DATAGRAM_LIMIT) {
      return drop(Drop.OVERSIZED, origin);
    }
    ByteBuffer in = ByteBuffer.wrap(datagram, 0, Math.max(0, datagram.length - DatagramMac.BYTES));
    Header header = in.remaining() < Header.BYTES ? null : Header.read(in);
    if (header == null) {
      return drop(Drop.MALFORMED, origin);
    }
    if (!mac.verify(datagram)) {
      return drop(Drop.WRONG_KEY, origin);
    }
    boolean known = header.from() < processes.size() || header.from() == RemotePeer.CLIENT;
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
          in.remaining() == Long.BYTES
              ? acceptChallenge(header, in.getLong())
              : drop(Drop.MALFORMED, origin);
      case DATA -> admit(origin, header, in.slice());
    };
  }

  private @Nullable ReceivedPayload admit(SocketAddress origin, Header header, ByteBuffer payload) {
    ReplayFilter.ReplayStatus status =
        replayFilter.admit(header.bootId(), header.counter(), header.nonce());
    if (status == ReplayFilter.ReplayStatus.NEEDS_NONCE) {
      challenge(origin, header);
    }
    if (status != ReplayFilter.ReplayStatus.NEW) {
      return drop(Drop.REPLAYED, origin);
    }
    RemotePeer from = RemotePeer.of(header.from(), header.bootId());
    if (from.isClient()) {
      // A client that was forgotten and returns must not be sent a counter twice.
      clients.computeIfAbsent(from, client -> new PeerSession(sentCount)).setOrigin(origin);
      if (clients.size() > MOST_CLIENTS) {
        clients.remove(clients.keySet().iterator().next());
      }
    }
    return new ReceivedPayload(from, header.bootId(), payload);
  }

  private @Nullable ReceivedPayload challenge(SocketAddress origin, Header request) {
    emit(
        RemotePeer.of(request.from(), request.bootId()),
        origin,
        new Header(
            Header.Type.CHALLENGE,
            fingerprint,
            self,
            request.from(),
            bootId,
            request.counter(),
            replayFilter.nonce()),
        ByteBuffer.allocate(Long.BYTES).putLong(request.bootId()).array());
    return null;
  }

  private @Nullable ReceivedPayload acceptChallenge(Header challenge, long meantFor) {
    RemotePeer from = RemotePeer.of(challenge.from(), challenge.bootId());
    PeerSession session = sessionWith(from);
    if (session != null && meantFor == bootId) {
      session
          .acceptChallenge(challenge.counter(), challenge.nonce(), clock.millis())
          .forEach(payload -> send(from, payload));
    }
    return null;
  }

  private @Nullable PeerSession sessionWith(RemotePeer peer) {
    return peer.isClient() ? clients.get(peer) : processes.get(peer.index());
  }

  private void emit(RemotePeer to, @Nullable SocketAddress origin, Header header, byte[] payload) {
    sentCount++;
    if (!to.isClient()) {
      sink.toProcess(to.index(), mac.sign(header, payload));
    } else if (origin != null) {
      sink.toClient(origin, mac.sign(header, payload));
    }
  }

  private @Nullable ReceivedPayload drop(Drop cause, SocketAddress origin) {
    sink.dropped(cause, origin);
    return null;
  }
}

package retile.net.auth;

import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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

  /** Probes count from here, far from any session's counters, so no session takes their answers. */
  private static final long FIRST_PROBE = 1L << 62;

  private static final long WARNING_LASTS_MILLIS = 3_000;
  private static final int MOST_HOSTS_NAMED = 8;

  /** Takes the datagrams to send, and the reports of dropped ones. No call may block. */
  public interface DatagramSink {
    void toProcess(int index, byte[] datagram);

    /** Sends to a process's usual address, and also to the machine that a datagram came from. */
    void answerProcess(int index, SocketAddress origin, byte[] datagram);

    void toClient(SocketAddress address, byte[] datagram);

    void dropped(Drop cause, SocketAddress origin);

    void probeAnswered(int index, long probe);

    /** Returns whether another process is listed at this one's address, as a removed one may be. */
    default boolean sharesAddress(int index) {
      return false;
    }

    /** Reports that the process at an index, which may be this one, runs at several addresses. */
    void duplicated(int index, String hosts);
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
  private final List<DuplicateDetector> detectors = new ArrayList<>();
  private long sentCount;
  private String ownHosts = "";
  private long duplicatedUntil = Long.MIN_VALUE;

  /** Draws a new boot ID, as the process at an index, or as {@link RemotePeer#CLIENT}. */
  public DatagramAuthenticator(
      Network.Cluster cluster, int self, DatagramSink sink, Clock clock, RandomGenerator random) {
    this.self = self;
    this.sink = sink;
    this.clock = clock;
    bootId = random.nextLong();
    fingerprint = cluster.fingerprint();
    mac = new DatagramMac(cluster.key());
    replayFilter = new ReplayFilter(MOST_CLIENTS, random);
    growTo(cluster.nodes().size());
  }

  /** Makes room for more processes, at the end of the list. */
  public synchronized void growTo(int count) {
    while (processes.size() < count) {
      processes.add(new PeerSession(0));
      detectors.add(new DuplicateDetector(replayFilter::forget));
      replayFilter.widen(2);
    }
  }

  /** Returns a datagram that a process answers if it gets it. The sink is then told the number. */
  public synchronized byte[] probe(int index, long number) {
    return mac.sign(
        new Header(Header.Type.HELLO, fingerprint, self, index, bootId, FIRST_PROBE + number, 0),
        new byte[0]);
  }

  /** Returns the addresses that use this process's name, while a peer says there are several. */
  public synchronized Optional<String> duplicateHosts() {
    return clock.millis() < duplicatedUntil ? Optional.of(ownHosts) : Optional.empty();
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
    if (header.to() != self
        && (header.counter() >= FIRST_PROBE
            || header.bootId() == bootId
            || sink.sharesAddress(header.to()))) {
      // One of a name's addresses may lead elsewhere, even back here, until probes find that out.
      return null;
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
      case NAME_TAKEN ->
          in.remaining() > Long.BYTES ? acceptWarning(header, in) : drop(Drop.MALFORMED, origin);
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
    } else if (self != RemotePeer.CLIENT && !isSoleSender(origin, header)) {
      return null;
    }
    return new ReceivedPayload(from, header.bootId(), payload);
  }

  /** Neither of two processes with one name is heard, since each could cast that name's vote. */
  private boolean isSoleSender(SocketAddress origin, Header header) {
    DuplicateDetector detector = detectors.get(header.from());
    long now = clock.millis();
    String host = ((InetSocketAddress) origin).getAddress().getHostAddress();
    DuplicateDetector.Hearing hearing = detector.hear(header.bootId(), host, now);
    if (hearing == DuplicateDetector.Hearing.DUPLICATE) {
      sink.dropped(Drop.DUPLICATE_NAME, origin);
      if (detector.isWarningDue(header.bootId(), now)) {
        String hosts =
            String.join(" and ", detector.liveHosts(now).stream().limit(MOST_HOSTS_NAMED).toList());
        sink.duplicated(header.from(), hosts);
        answer(Header.Type.NAME_TAKEN, origin, header, hosts.getBytes(StandardCharsets.UTF_8));
      }
    }
    return hearing == DuplicateDetector.Hearing.HEARD;
  }

  private @Nullable ReceivedPayload acceptWarning(Header warning, ByteBuffer payload) {
    if (warning.from() != RemotePeer.CLIENT
        && payload.getLong() == bootId
        && processes.get(warning.from()).acceptWarning(warning.counter())) {
      ownHosts = StandardCharsets.UTF_8.decode(payload).toString();
      duplicatedUntil = clock.millis() + WARNING_LASTS_MILLIS;
      sink.duplicated(self, ownHosts);
    }
    return null;
  }

  private @Nullable ReceivedPayload challenge(SocketAddress origin, Header request) {
    answer(Header.Type.CHALLENGE, origin, request, new byte[0]);
    return null;
  }

  private void answer(Header.Type type, SocketAddress origin, Header request, byte[] text) {
    Header header =
        new Header(
            type,
            fingerprint,
            self,
            request.from(),
            bootId,
            request.counter(),
            replayFilter.nonce());
    byte[] datagram =
        mac.sign(
            header,
            ByteBuffer.allocate(Long.BYTES + text.length)
                .putLong(request.bootId())
                .put(text)
                .array());
    sentCount++;
    if (request.from() == RemotePeer.CLIENT) {
      sink.toClient(origin, datagram);
    } else {
      sink.answerProcess(request.from(), origin, datagram);
    }
  }

  private @Nullable ReceivedPayload acceptChallenge(Header challenge, long meantFor) {
    RemotePeer from = RemotePeer.of(challenge.from(), challenge.bootId());
    PeerSession session = sessionWith(from);
    if (session == null || meantFor != bootId) {
      return null;
    }
    if (challenge.counter() >= FIRST_PROBE && !from.isClient()) {
      sink.probeAnswered(from.index(), challenge.counter() - FIRST_PROBE);
    } else {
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

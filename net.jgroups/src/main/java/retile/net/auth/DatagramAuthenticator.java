package retile.net.auth;

import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import retile.api.host.Clock;
import retile.api.net.Drop;
import retile.api.net.Network;
import retile.api.net.PeerContact;
import retile.api.net.TrafficKeys;

/**
 * Encrypts one endpoint's outgoing datagrams, and lets in those that are authentic and new.
 * Thread-safe.
 */
public final class DatagramAuthenticator {
  /** A datagram fits the smallest IPv6 packet, so that IP never has to split it. */
  public static final int DATAGRAM_LIMIT = 1232;

  private static final int OVERHEAD = Preamble.BYTES + Header.BYTES + DatagramCipher.TAG_BYTES;

  /** The most bytes that {@link #send} takes. */
  public static final int PAYLOAD_LIMIT = DATAGRAM_LIMIT - OVERHEAD;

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

    /**
     * Reports a datagram that is dropped because its sender, of this cluster, is not understood.
     */
    void mismatched(int index, SocketAddress origin, PeerMismatch mismatch);
  }

  /** An authentic payload that has not arrived before, and its sender's boot ID. */
  public record ReceivedPayload(RemotePeer from, long bootId, ByteBuffer payload) {}

  private final int self;
  private final long bootId;
  private final long fingerprint;
  private final WireVersions spoken;
  private final DatagramCipher cipher;
  private final ReplayFilter replayFilter;
  private final DatagramSink sink;
  private final Clock clock;
  private final List<PeerSession> processes = new ArrayList<>();
  private final Map<RemotePeer, PeerSession> clients = new LinkedHashMap<>(16, 0.75f, true);
  private final List<DuplicateDetector> detectors = new ArrayList<>();
  private final Map<Integer, ContactRecord> contacts = new HashMap<>();
  private long sentCount;
  private String ownHosts = "";
  private long duplicatedUntil = Long.MIN_VALUE;

  /** Draws a new boot ID, as the process at an index, or as {@link RemotePeer#CLIENT}. */
  public DatagramAuthenticator(
      Network.Cluster cluster, int self, DatagramSink sink, Clock clock, RandomGenerator random) {
    this(cluster, self, sink, clock, random, WireVersions.SPOKEN);
  }

  DatagramAuthenticator(
      Network.Cluster cluster,
      int self,
      DatagramSink sink,
      Clock clock,
      RandomGenerator random,
      WireVersions spoken) {
    this.self = self;
    this.spoken = spoken;
    this.sink = sink;
    this.clock = clock;
    cipher = new DatagramCipher(cluster.keys(), self, random);
    bootId = cipher.bootId();
    fingerprint = cluster.fingerprint();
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
    Header hello =
        new Header(Header.Type.HELLO, spoken, fingerprint, index, FIRST_PROBE + number, 0);
    return cipher.seal(spoken.lowest(), cipher.keys().sending(), hello, new byte[0]);
  }

  /** Goes on with other keys. Sessions and counters stay, so nothing is lost or let in twice. */
  public synchronized void setKeys(TrafficKeys keys) {
    cipher.setKeys(keys);
  }

  /** Returns what the traffic has shown of a process. */
  public synchronized PeerContact contactWith(int index) {
    return new PeerContact(
        recordOf(index).silence(clock.millis()),
        processes.get(index).version(),
        mismatchWith(index).map(PeerMismatch::kind));
  }

  /** Returns why a process has lately not been understood. */
  public synchronized Optional<PeerMismatch> mismatchWith(int index) {
    return recordOf(index).mismatch(clock.millis());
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
          new Header(type, spoken, fingerprint, to.index(), session.next(), session.nonce());
      session.hold(payload, clock.millis());
      emit(to, session, header, known ? payload : new byte[0]);
      if (self == RemotePeer.CLIENT && !known && header.counter() > 1) {
        // A process of version 1 drops all else in silence, and would pass for a dead one.
        sink.toProcess(
            to.index(),
            PlainDatagrams.question(cipher.keys().sendingKey(), fingerprint, to.index(), bootId));
      }
    }
  }

  /** Returns what a datagram carries, or null if that is nothing or it is dropped. */
  public synchronized @Nullable ReceivedPayload receive(SocketAddress origin, byte[] datagram) {
    if (datagram.length > DATAGRAM_LIMIT) {
      return drop(Drop.OVERSIZED, origin);
    }
    Preamble preamble = Preamble.read(datagram);
    if (preamble != null && preamble.version() == PlainDatagrams.VERSION) {
      return refusePlain(origin, datagram);
    }
    if (preamble != null && datagram.length == Preamble.BYTES && cipher.isAnsweredBy(preamble)) {
      return refuseKey(origin, preamble, false);
    }
    if (preamble == null || datagram.length < OVERHEAD) {
      return drop(Drop.MALFORMED, origin);
    }
    if (!cipher.hasKeyOf(preamble)) {
      return refuseKey(origin, preamble, true);
    }
    ByteBuffer in = cipher.open(preamble, datagram);
    if (in == null) {
      return drop(Drop.WRONG_KEY, origin);
    }
    Header header = Header.read(in);
    return header == null
        ? drop(Drop.MALFORMED, origin)
        : handle(new OpenedDatagram(origin, preamble, header, in.slice()));
  }

  private @Nullable ReceivedPayload refusePlain(SocketAddress origin, byte[] datagram) {
    if (PlainDatagrams.isQuestion(datagram)) {
      return null;
    }
    OptionalInt sender = PlainDatagrams.senderOf(datagram, cipher.keys().sendingKey());
    return sender.isPresent() && isKnown(sender.getAsInt())
        ? mismatch(sender.getAsInt(), origin, PeerMismatch.NOT_ENCRYPTED)
        : drop(Drop.WRONG_KEY, origin);
  }

  /** Nothing here is authenticated, so it leads to advice for a person and to nothing else. */
  private @Nullable ReceivedPayload refuseKey(
      SocketAddress origin, Preamble preamble, boolean answer) {
    TrafficKeys keys = cipher.keys();
    if (preamble.series() != keys.series()
        || preamble.rank() == keys.sending()
        || !isKnown(preamble.from())) {
      return drop(Drop.WRONG_KEY, origin);
    }
    if (answer && recordOf(preamble.from()).isHintDue(clock.millis())) {
      sendBack(preamble.from(), origin, cipher.hintFor(preamble));
    }
    return mismatch(
        preamble.from(),
        origin,
        preamble.rank() < keys.sending() ? PeerMismatch.OLDER_KEY : PeerMismatch.NEWER_KEY);
  }

  private @Nullable ReceivedPayload handle(OpenedDatagram datagram) {
    Header header = datagram.header();
    SocketAddress origin = datagram.origin();
    boolean known = isKnown(datagram.from());
    OptionalInt shared = spoken.highestSharedWith(header.spoken());
    if (header.fingerprint() != fingerprint || shared.isEmpty()) {
      // The answer shows the sender that it differs too.
      if (known && header.type() != Header.Type.CHALLENGE) {
        challenge(datagram);
      }
      return known && shared.isEmpty()
          ? mismatch(datagram.from(), origin, PeerMismatch.ofVersions(spoken, header.spoken()))
          : drop(Drop.OTHER_SYSTEM, origin);
    }
    if (header.to() != self
        && (header.counter() >= FIRST_PROBE
            || datagram.bootId() == bootId
            || sink.sharesAddress(header.to()))) {
      // One of a name's addresses may lead elsewhere, even back here, until probes find that out.
      return null;
    }
    if (!known || header.to() != self || header.counter() < 1) {
      return drop(Drop.MALFORMED, origin);
    }
    if (datagram.preamble().rank() >= cipher.keys().sending()) {
      recordOf(datagram.from()).setMismatch(null, clock.millis());
    }
    int length = datagram.payload().remaining();
    return switch (header.type()) {
      case HELLO -> challenge(datagram);
      case CHALLENGE ->
          length == Long.BYTES
              ? acceptChallenge(datagram, shared.getAsInt())
              : drop(Drop.MALFORMED, origin);
      // Another version was agreed with an earlier run of this process.
      case DATA ->
          spoken.contains(datagram.preamble().version()) ? admit(datagram) : challenge(datagram);
      case NAME_TAKEN ->
          length > Long.BYTES ? acceptWarning(datagram) : drop(Drop.MALFORMED, origin);
    };
  }

  private @Nullable ReceivedPayload admit(OpenedDatagram datagram) {
    Header header = datagram.header();
    SocketAddress origin = datagram.origin();
    ReplayFilter.ReplayStatus status =
        replayFilter.admit(datagram.bootId(), header.counter(), header.nonce());
    if (status == ReplayFilter.ReplayStatus.NEEDS_NONCE) {
      challenge(datagram);
    }
    if (status != ReplayFilter.ReplayStatus.NEW) {
      return drop(Drop.REPLAYED, origin);
    }
    RemotePeer from = datagram.sender();
    recordOf(from.index()).heard(clock.millis());
    if (from.isClient()) {
      // A client that was forgotten and returns must not be sent a counter twice.
      clients
          .computeIfAbsent(from, client -> new PeerSession(sentCount))
          .setOrigin(origin, datagram.preamble().rank());
      if (clients.size() > MOST_CLIENTS) {
        clients.remove(clients.keySet().iterator().next());
      }
    } else if (self != RemotePeer.CLIENT && !isSoleSender(datagram)) {
      return null;
    }
    return new ReceivedPayload(from, datagram.bootId(), datagram.payload());
  }

  /** Neither of two processes with one name is heard, since each could cast that name's vote. */
  private boolean isSoleSender(OpenedDatagram datagram) {
    SocketAddress origin = datagram.origin();
    DuplicateDetector detector = detectors.get(datagram.from());
    long now = clock.millis();
    String host = ((InetSocketAddress) origin).getAddress().getHostAddress();
    DuplicateDetector.Hearing hearing = detector.hear(datagram.bootId(), host, now);
    if (hearing == DuplicateDetector.Hearing.DUPLICATE) {
      sink.dropped(Drop.DUPLICATE_NAME, origin);
      if (detector.isWarningDue(datagram.bootId(), now)) {
        String hosts =
            String.join(" and ", detector.liveHosts(now).stream().limit(MOST_HOSTS_NAMED).toList());
        sink.duplicated(datagram.from(), hosts);
        answer(Header.Type.NAME_TAKEN, datagram, hosts.getBytes(StandardCharsets.UTF_8));
      }
    }
    return hearing == DuplicateDetector.Hearing.HEARD;
  }

  private @Nullable ReceivedPayload acceptWarning(OpenedDatagram warning) {
    ByteBuffer payload = warning.payload();
    if (warning.from() != RemotePeer.CLIENT
        && payload.getLong() == bootId
        && processes.get(warning.from()).acceptWarning(warning.header().counter())) {
      ownHosts = StandardCharsets.UTF_8.decode(payload).toString();
      duplicatedUntil = clock.millis() + WARNING_LASTS_MILLIS;
      sink.duplicated(self, ownHosts);
    }
    return null;
  }

  private @Nullable ReceivedPayload challenge(OpenedDatagram request) {
    answer(Header.Type.CHALLENGE, request, new byte[0]);
    return null;
  }

  private void answer(Header.Type type, OpenedDatagram request, byte[] text) {
    Header header =
        new Header(
            type,
            spoken,
            fingerprint,
            request.from(),
            request.header().counter(),
            replayFilter.nonce());
    byte[] payload =
        ByteBuffer.allocate(Long.BYTES + text.length).putLong(request.bootId()).put(text).array();
    long rank = request.sender().isClient() ? request.preamble().rank() : cipher.keys().sending();
    sentCount++;
    sendBack(request.from(), request.origin(), cipher.seal(spoken.lowest(), rank, header, payload));
  }

  private void sendBack(int index, SocketAddress origin, byte[] datagram) {
    if (index == RemotePeer.CLIENT) {
      sink.toClient(origin, datagram);
    } else {
      sink.answerProcess(index, origin, datagram);
    }
  }

  private @Nullable ReceivedPayload acceptChallenge(OpenedDatagram datagram, int version) {
    Header challenge = datagram.header();
    RemotePeer from = datagram.sender();
    PeerSession session = sessionWith(from);
    if (session == null || datagram.payload().getLong() != bootId) {
      return null;
    }
    if (challenge.counter() >= FIRST_PROBE && !from.isClient()) {
      sink.probeAnswered(from.index(), challenge.counter() - FIRST_PROBE);
    } else {
      session
          .acceptChallenge(challenge.counter(), challenge.nonce(), version, clock.millis())
          .forEach(payload -> send(from, payload));
    }
    return null;
  }

  private @Nullable PeerSession sessionWith(RemotePeer peer) {
    return peer.isClient() ? clients.get(peer) : processes.get(peer.index());
  }

  private void emit(RemotePeer to, PeerSession session, Header header, byte[] payload) {
    sentCount++;
    int version = session.version().orElse(spoken.lowest());
    SocketAddress origin = session.origin();
    if (!to.isClient()) {
      sink.toProcess(to.index(), cipher.seal(version, cipher.keys().sending(), header, payload));
    } else if (origin != null) {
      sink.toClient(origin, cipher.seal(version, session.clientKeyRank(), header, payload));
    }
  }

  private boolean isKnown(int index) {
    return index < processes.size() || index == RemotePeer.CLIENT;
  }

  private ContactRecord recordOf(int index) {
    return contacts.computeIfAbsent(index, unused -> new ContactRecord());
  }

  private @Nullable ReceivedPayload mismatch(
      int index, SocketAddress origin, PeerMismatch mismatch) {
    recordOf(index).setMismatch(mismatch, clock.millis());
    sink.mismatched(index, origin, mismatch);
    return null;
  }

  private @Nullable ReceivedPayload drop(Drop cause, SocketAddress origin) {
    sink.dropped(cause, origin);
    return null;
  }
}

package retile.net.stack;

import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import retile.api.host.Clock;
import retile.api.host.Event;
import retile.api.host.EventSink;
import retile.api.net.Drop;
import retile.api.net.PeerContact;
import retile.net.auth.PeerMismatch;

/** Counts dropped traffic, and reports its causes at a rate that a log can bear. Thread-safe. */
public final class DropCounter {
  private static final long QUIET_MILLIS = 60_000;

  /** Longer, since a pulled cable refuses the sends to every peer, and each is reported. */
  private static final long REFUSAL_QUIET_MILLIS = 600_000;

  private final EventSink notices;
  private final Clock clock;
  private final Map<Drop, Long> counts = new EnumMap<>(Drop.class);
  private final Map<String, Long> reportedAt = new HashMap<>();

  /** Starts every count at 0. */
  public DropCounter(EventSink notices, Clock clock) {
    this.notices = notices;
    this.clock = clock;
    Arrays.stream(Drop.values()).forEach(cause -> counts.put(cause, 0L));
  }

  /** Counts one datagram or message. */
  public synchronized void count(Drop cause) {
    counts.merge(cause, 1L, Long::sum);
  }

  synchronized void report(Drop cause, SocketAddress origin) {
    count(cause);
    // Every restart makes a few datagrams look replayed, and a duplicate has its own notice.
    if (cause != Drop.REPLAYED
        && cause != Drop.DUPLICATE_NAME
        && isDue(cause.name(), QUIET_MILLIS)) {
      String host = ((InetSocketAddress) origin).getHostString();
      notices.emit(
          new Event.Notice(
              "dropped",
              "traffic from " + host + " " + why(cause) + " (" + counts.get(cause) + " so far)"));
    }
  }

  synchronized void reportMismatch(String peer, PeerMismatch mismatch) {
    boolean ofKeys = mismatch.kind() != PeerContact.Mismatch.NO_COMMON_VERSION;
    count(ofKeys ? Drop.WRONG_KEY : Drop.OTHER_VERSION);
    // Every peer has the newer key, and one line says it all.
    String subject = mismatch.kind() == PeerContact.Mismatch.NEWER_KEY ? "" : peer;
    if (isDue(mismatch.kind() + subject, QUIET_MILLIS)) {
      notices.emit(
          new Event.Notice(
              ofKeys ? "outdated-key" : "wire-version", peer + " " + mismatch.advice()));
    }
  }

  synchronized void reportRefusal(String peer, String why) {
    count(Drop.SEND_REFUSED);
    if (isDue("refused " + peer, REFUSAL_QUIET_MILLIS)) {
      notices.emit(new Event.Notice("send-refused", peer + " cannot be reached: " + why));
    }
  }

  synchronized void reportDuplicate(String peer, String hosts) {
    if (isDue("duplicate " + peer, QUIET_MILLIS)) {
      notices.emit(new Event.Notice("duplicate-name", describeDuplicate(peer, hosts)));
    }
  }

  static String describeDuplicate(String peer, String hosts) {
    return "more than one process runs as node "
        + peer
        + ", at "
        + hosts
        + "; none of them is heard until only one is left";
  }

  private boolean isDue(String subject, long quietMillis) {
    long now = clock.millis();
    if (now - reportedAt.getOrDefault(subject, now - quietMillis) < quietMillis) {
      return false;
    }
    reportedAt.put(subject, now);
    return true;
  }

  /** Returns the counts so far. */
  public synchronized Map<Drop, Long> counts() {
    return new EnumMap<>(counts);
  }

  private static String why(Drop cause) {
    return switch (cause) {
      case WRONG_KEY -> "has another key: it is of another cluster or generation, or forged";
      case OTHER_SYSTEM ->
          "is for a system file that differs from this node's; every node needs a copy of the same cluster folder";
      case OVERSIZED -> "is too large";
      case REPLAYED -> "was replayed";
      case MALFORMED -> "is malformed, or meant for another node";
      case DUPLICATE_NAME -> "is from one of several processes with the same name";
      case SEND_REFUSED -> "could not be sent";
      case OTHER_VERSION -> "is in a wire version that this release does not speak";
    };
  }
}

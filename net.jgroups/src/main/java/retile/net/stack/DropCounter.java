package retile.net.stack;

import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import retile.api.host.Clock;
import retile.api.host.Event;
import retile.api.host.EventSink;
import retile.api.net.Drop;

/** Counts dropped traffic, and reports each cause at most once a minute. Thread-safe. */
public final class DropCounter {
  private static final long QUIET_MILLIS = 60_000;

  private final EventSink notices;
  private final Clock clock;
  private final Map<Drop, Long> counts = new EnumMap<>(Drop.class);
  private final Map<Drop, Long> reportedAt = new EnumMap<>(Drop.class);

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
    long now = clock.millis();
    // Every restart makes a few datagrams look replayed, so those are only counted.
    if (cause != Drop.REPLAYED
        && now - reportedAt.getOrDefault(cause, now - QUIET_MILLIS) >= QUIET_MILLIS) {
      reportedAt.put(cause, now);
      String host = ((InetSocketAddress) origin).getHostString();
      notices.emit(
          new Event.Notice(
              "dropped",
              "traffic from " + host + " " + why(cause) + " (" + counts.get(cause) + " so far)"));
    }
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
    };
  }
}

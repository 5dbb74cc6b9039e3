package retile.host;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import retile.api.host.Event;
import retile.api.host.EventSink;
import retile.api.model.Configuration;

/**
 * Decides when a process that has been removed may exit: once it has not been needed for a while,
 * for a node or to pass the plan on. Until then its nodes' successors can fetch their snapshots
 * from it, and operators can see that it has let go.
 */
final class Departure {
  private static final int TIMEOUTS = 5;
  private static final Duration SHORTEST_STAY = Duration.ofSeconds(2);

  private final String name;
  private final EventSink events;
  private boolean announced;
  private long busyNanos;

  Departure(String name, EventSink events) {
    this.name = name;
    this.events = events;
  }

  /** Returns the event that tells a process of its removal. */
  static Event.Notice notice(String name, String outcome) {
    return new Event.Notice(
        "removed", "node " + name + " has been removed from the cluster; " + outcome);
  }

  /** Looks at the process as it is now, and returns whether it may exit. */
  boolean isDue(Configuration configuration, boolean needed, long nowNanos) {
    if (configuration.has(name)) {
      announced = false;
      return false;
    }
    if (!announced || needed) {
      busyNanos = nowNanos;
    }
    if (!announced) {
      announced = true;
      events.emit(notice(name, "it exits once it holds no work"));
    }
    Duration stay =
        Collections.max(
            List.of(SHORTEST_STAY, configuration.timing().timeout().multipliedBy(TIMEOUTS)));
    return nowNanos - busyNanos >= stay.toNanos();
  }
}

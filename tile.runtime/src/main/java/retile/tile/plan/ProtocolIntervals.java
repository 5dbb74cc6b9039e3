package retile.tile.plan;

import retile.api.model.Timing;

/** The protocol's intervals in milliseconds, all derived from the system's timing. */
public record ProtocolIntervals(long heartbeat, long timeout, long solveLimit, long startUp) {
  /** Converts the system's timing. */
  public static ProtocolIntervals of(Timing timing) {
    return new ProtocolIntervals(
        timing.heartbeat().toMillis(),
        timing.timeout().toMillis(),
        timing.solveLimit().toMillis(),
        timing.startUp().toMillis());
  }

  /** Returns the silence after which a peer is probed. */
  public long doubt() {
    return Math.max(timeout / 2, heartbeat * 3 / 2);
  }

  /** Returns the time between probes: four fit between doubt and timeout. */
  public long probe() {
    return Math.max(1, (timeout - doubt()) / 4);
  }

  /** Returns how often timers are looked at. */
  public long tick() {
    return Math.max(1, Math.min(Math.min(heartbeat / 5, probe()), 20));
  }
}

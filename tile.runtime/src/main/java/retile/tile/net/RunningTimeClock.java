package retile.tile.net;

/**
 * Counts only the time in which this peer ran. A pause adds one heartbeat however long it was, so a
 * peer that wakes finds nobody overdue.
 */
final class RunningTimeClock {
  /** A time before every other. */
  static final long NEVER = Long.MIN_VALUE / 2;

  private long hostMillis;
  private long now;

  RunningTimeClock(long hostMillis) {
    this.hostMillis = hostMillis;
  }

  void advanceTo(long millis, long longestStepMillis) {
    now += Math.max(0, Math.min(millis - hostMillis, longestStepMillis));
    hostMillis = millis;
  }

  /** Returns the milliseconds awake since the peer started. */
  long now() {
    return now;
  }

  long since(long then) {
    return now - then;
  }
}

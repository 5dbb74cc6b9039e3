package retile.hw.pi;

/** Follows a contact once it has rested in a new position. One thread samples; any may read. */
final class Debouncer {
  private final int stableMillis;
  private volatile boolean on;
  private boolean lastSample;
  private long changedAtMillis;

  Debouncer(boolean on, int stableMillis) {
    this.on = on;
    this.stableMillis = stableMillis;
    lastSample = on;
  }

  void sample(boolean closed, long nowMillis) {
    if (closed != lastSample) {
      lastSample = closed;
      changedAtMillis = nowMillis;
    }
    if (nowMillis - changedAtMillis >= stableMillis) {
      on = closed;
    }
  }

  boolean isOn() {
    return on;
  }
}

package retile.program.socket;

import java.util.function.LongSupplier;

/** Limits the work that a program causes its tile, in units of one small request. */
final class RequestAllowance {
  static final int PER_SECOND = 2_000;
  static final int BURST = 200;
  private static final int BYTES_PER_UNIT = 1_024;
  private static final long UNIT_NANOS = 1_000_000_000L / PER_SECOND;

  private final LongSupplier nanoClock;

  /** When all that was spent will have been earned again. */
  private long repaidAtNanos;

  RequestAllowance(LongSupplier nanoClock) {
    this.nanoClock = nanoClock;
    repaidAtNanos = nanoClock.getAsLong();
  }

  void spend(int units) {
    spendNanos(units * UNIT_NANOS);
  }

  void spendOnBytes(int bytes) {
    spendNanos(bytes * UNIT_NANOS / BYTES_PER_UNIT);
  }

  /** Returns how long the next request must wait, which is 0 within the allowance. */
  long waitMillis() {
    long nanos = repaidAtNanos - nanoClock.getAsLong() - BURST * UNIT_NANOS;
    return nanos < 0 ? 0 : nanos / 1_000_000 + 1;
  }

  private void spendNanos(long nanos) {
    long now = nanoClock.getAsLong();
    repaidAtNanos = now + Math.max(0, repaidAtNanos - now) + nanos;
  }
}

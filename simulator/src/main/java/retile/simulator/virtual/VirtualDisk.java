package retile.simulator.virtual;

import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import retile.scenario.Action;
import retile.tile.host.BackgroundStorage;

/** A tile's storage, which can be slow or hang, and which a crash can wipe or tear. */
final class VirtualDisk implements BackgroundStorage {
  private static final long NEVER = Long.MAX_VALUE;

  private final EventQueue eventQueue;
  private final Runnable wake;
  private Optional<byte[]> record = Optional.of(new byte[0]);
  private long syncMillis;
  private @Nullable Runnable inFlight;
  private byte[] inFlightRecord = new byte[0];

  /** {@code wake} steps the tile when a write has ended. */
  VirtualDisk(EventQueue eventQueue, Runnable wake) {
    this.eventQueue = eventQueue;
    this.wake = wake;
  }

  @Override
  public Optional<byte[]> read() {
    return record;
  }

  @Override
  public CompletableFuture<Void> write(byte[] next) {
    if (isBusy()) {
      throw new IllegalStateException("a write began during another");
    }
    CompletableFuture<Void> done = new CompletableFuture<>();
    Runnable finish =
        () -> {
          record = Optional.of(next);
          done.complete(null);
        };
    if (syncMillis == 0) {
      finish.run();
    } else {
      inFlight = finish;
      inFlightRecord = next;
      scheduleEnd();
    }
    return done;
  }

  boolean isBusy() {
    return inFlight != null;
  }

  /** Returns how long a write takes; {@link Long#MAX_VALUE} if none ends. */
  long syncMillis() {
    return syncMillis;
  }

  /** Sets how long writes take. A write that hangs ends after that time too. */
  void setSpeed(Optional<Duration> sync) {
    boolean hung = syncMillis == NEVER;
    syncMillis = sync.map(Duration::toMillis).orElse(NEVER);
    if (hung) {
      scheduleEnd();
    }
  }

  private void scheduleEnd() {
    Runnable finish = inFlight;
    if (finish != null && syncMillis != NEVER) {
      eventQueue.after(
          syncMillis,
          () -> {
            if (finish.equals(inFlight)) {
              inFlight = null;
              finish.run();
              wake.run();
            }
          });
    }
  }

  /** Takes a crash. A write that is under way may or may not have reached the disk. */
  void damage(Action.Disk how, RandomGenerator random) {
    if (isBusy() && random.nextBoolean()) {
      record = Optional.of(inFlightRecord);
    }
    inFlight = null;
    if (how == Action.Disk.LOST) {
      record = Optional.empty();
    } else if (how == Action.Disk.TORN) {
      record = record.map(whole -> tear(whole, random));
    }
  }

  /** Keeps the start of the record, and cuts off or garbles the rest. */
  private static byte[] tear(byte[] whole, RandomGenerator random) {
    if (whole.length < 2) {
      return new byte[1];
    }
    int kept = random.nextInt(1, whole.length);
    byte[] torn = Arrays.copyOf(whole, random.nextBoolean() ? kept : whole.length);
    for (int i = kept; i < torn.length; i++) {
      torn[i] = (byte) ~torn[i];
    }
    return torn;
  }
}

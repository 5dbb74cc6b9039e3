package retile.program.limits;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import retile.api.host.Event;
import retile.api.host.EventSink;
import retile.api.model.Application;

/**
 * Has the kernel reset the machine if a fenced node outlasts its lease.
 *
 * <p>The device is open only while a fenced node runs, and is fed only while every such node's
 * lease is valid. It is fed with the magic character, so any close disarms it. That includes the
 * close at the end of this process, which is also the end of its nodes.
 */
final class Watchdog implements AutoCloseable {
  /** The setting that names the device. */
  static final String DEVICE = "retile.watchdog";

  /** The setting with the device's timeout in milliseconds, for a kernel that does not show it. */
  static final String TIMEOUT_MILLIS = "retile.watchdog-timeout";

  private static final int MAGIC = 'V';
  private static final int FEEDS_PER_TIMEOUT = 10;

  private final Path file;
  private final Optional<Duration> statedTimeout;
  private final Path sysfs;
  private final EventSink events;
  private final ScheduledExecutorService timer;
  private final List<Cover> covers = new ArrayList<>();
  private final Set<String> warned = new HashSet<>();
  private @Nullable Armed armed;
  private boolean failing;
  private boolean closed;

  private record Armed(WatchdogDevice device, OutputStream out, Future<?> feeding) {}

  /** The watchdog's hold on one run. Closing it says that nothing of the run is left. */
  final class Cover implements AutoCloseable {
    private final BooleanSupplier leaseIsValid;

    private Cover(BooleanSupplier leaseIsValid) {
      this.leaseIsValid = leaseIsValid;
    }

    @Override
    public void close() {
      release(this);
    }
  }

  private Watchdog(
      Path file,
      Optional<Duration> statedTimeout,
      Path sysfs,
      EventSink events,
      ScheduledExecutorService timer) {
    this.file = file;
    this.statedTimeout = statedTimeout;
    this.sysfs = sysfs;
    this.events = events;
    this.timer = timer;
  }

  /**
   * Returns the watchdog that the settings name, if any, and reports at once if it is of no use.
   *
   * @param settings gives null for a key that is not set
   */
  static Optional<Watchdog> configured(
      Function<String, @Nullable String> settings, EventSink events) {
    String device = settings.apply(DEVICE);
    if (device == null) {
      return Optional.empty();
    }
    Watchdog watchdog =
        new Watchdog(
            Path.of(device),
            Optional.ofNullable(settings.apply(TIMEOUT_MILLIS))
                .map(millis -> Duration.ofMillis(Long.parseLong(millis))),
            Path.of(Objects.requireNonNullElse(settings.apply("retile.sysfs"), "/sys")),
            events,
            Executors.newSingleThreadScheduledExecutor(
                task -> {
                  Thread thread = new Thread(task, "retile-watchdog");
                  thread.setDaemon(true);
                  return thread;
                }));
    try {
      WatchdogDevice.inspect(watchdog.file, watchdog.statedTimeout, watchdog.sysfs);
    } catch (IOException e) {
      watchdog.reportFailure("no fenced node can start here: " + FileFailure.describe(e));
    }
    return Optional.of(watchdog);
  }

  /**
   * Arms the watchdog for a run of a fenced node, which must start only if this returns.
   *
   * @throws IOException with a message for a person
   */
  synchronized Cover cover(Application application, BooleanSupplier leaseIsValid)
      throws IOException {
    if (closed) {
      throw new IOException("the tile's watchdog has been closed");
    }
    if (armed == null) {
      armed = arm();
    }
    warnOfShortDelay(application, armed.device());
    Cover cover = new Cover(leaseIsValid);
    covers.add(cover);
    return cover;
  }

  /** Covers no more runs. Those that are left stay covered until they end. */
  @Override
  public synchronized void close() {
    closed = true;
    if (covers.isEmpty()) {
      timer.shutdown();
    }
  }

  /** Starts the device's timer anew, unless a run has outlasted its lease. */
  synchronized void feed() {
    if (armed != null && covers.stream().allMatch(cover -> cover.leaseIsValid.getAsBoolean())) {
      try {
        armed.out().write(MAGIC);
        failing = false;
      } catch (IOException e) {
        if (!failing) {
          reportFailure(
              "cannot feed " + file + ", so it may reset the machine: " + FileFailure.describe(e));
        }
        failing = true;
      }
    }
  }

  private Armed arm() throws IOException {
    try {
      WatchdogDevice device = WatchdogDevice.inspect(file, statedTimeout, sysfs);
      OutputStream out = device.open();
      try {
        out.write(MAGIC);
      } catch (IOException e) {
        out.close();
        throw e;
      }
      long period = Math.max(1, device.timeout().toMillis() / FEEDS_PER_TIMEOUT);
      return new Armed(
          device,
          out,
          timer.scheduleWithFixedDelay(this::feed, period, period, TimeUnit.MILLISECONDS));
    } catch (IOException e) {
      throw new IOException(
          "a fenced node needs the tile's watchdog, but " + FileFailure.describe(e), e);
    }
  }

  private synchronized void release(Cover cover) {
    if (covers.remove(cover) && covers.isEmpty() && armed != null) {
      Armed last = armed;
      armed = null;
      last.feeding().cancel(false);
      if (closed) {
        timer.shutdown();
      }
      try {
        last.out().close();
      } catch (IOException e) {
        reportFailure("cannot disarm " + file + ": " + FileFailure.describe(e));
      }
    }
  }

  /** The last feed comes before the lease ends. The tenth more is for clocks that differ. */
  private void warnOfShortDelay(Application application, WatchdogDevice device) {
    long neededSeconds = (device.timeout().toMillis() * 11 / 10 + 999) / 1_000;
    if (application.supervision().fenceDelay().toMillis() < device.timeout().toMillis() * 11 / 10
        && warned.add(application.name())) {
      events.emit(
          new Event.Notice(
              "fence-delay-short",
              "if this machine hangs, a new copy of "
                  + application.name()
                  + " can start before "
                  + file
                  + " resets it; fence-delay: "
                  + neededSeconds
                  + "s would prevent that",
              Map.of("application", application.name())));
    }
  }

  private void reportFailure(String detail) {
    events.emit(new Event.Notice("watchdog-failed", detail));
  }
}

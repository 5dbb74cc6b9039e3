package retile.deploy.folder;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import retile.api.hardware.Handover;
import retile.api.host.Event;
import retile.api.host.EventSink;

/** Holds the devices whose drivers are being swapped, and makes them safe if none comes back. */
public final class DriverWatchdog implements Handover, AutoCloseable {
  private record HeldDevice(
      Map<String, String> state, Map<Path, String> safeWrites, long dueNanos) {}

  private final Duration limit;
  private final BooleanSupplier hostRuns;
  private final EventSink events;
  private final Map<String, HeldDevice> left = new HashMap<>();
  private boolean watching;
  private boolean closed;

  /** Holds a device for at most {@code limit}, and not at all once the host is stopping. */
  public DriverWatchdog(Duration limit, BooleanSupplier hostRuns, EventSink events) {
    this.limit = limit;
    this.hostRuns = hostRuns;
    this.events = events;
  }

  @Override
  public synchronized void leave(
      String device, Map<String, String> state, Map<Path, String> safeWrites) {
    left.put(
        device,
        new HeldDevice(
            Map.copyOf(state), Map.copyOf(safeWrites), System.nanoTime() + limit.toNanos()));
    if (closed || !hostRuns.getAsBoolean()) {
      makeSafe(device, "the node stops");
    } else if (!watching) {
      watching = true;
      new Thread(this::watch, "retile-driver-watchdog").start();
    }
  }

  @Override
  public synchronized Map<String, String> peek(String device) {
    HeldDevice held = left.get(device);
    return held == null ? Map.of() : held.state();
  }

  @Override
  public synchronized boolean claim(String device) {
    notifyAll();
    return left.remove(device) != null;
  }

  /** Makes safe all that it holds, and all that it is given later. */
  @Override
  public synchronized void close() {
    closed = true;
    List.copyOf(left.keySet()).forEach(device -> makeSafe(device, "the node stops"));
    notifyAll();
  }

  private void watch() {
    // The JVM can exit without stopping the framework.
    Thread hook = new Thread(this::close, "retile-driver-exit");
    try {
      Runtime.getRuntime().addShutdownHook(hook);
      waitOut();
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException | InterruptedException exiting) {
      close();
    }
  }

  private synchronized void waitOut() throws InterruptedException {
    while (!left.isEmpty()) {
      long now = System.nanoTime();
      Map.Entry<String, HeldDevice> first =
          Collections.min(
              left.entrySet(),
              Comparator.comparingLong(entry -> entry.getValue().dueNanos() - now));
      if (first.getValue().dueNanos() - now > 0) {
        TimeUnit.NANOSECONDS.timedWait(this, first.getValue().dueNanos() - now);
      } else {
        makeSafe(first.getKey(), "no driver took over within " + limit.toMillis() + " ms");
      }
    }
    watching = false;
  }

  private void makeSafe(String device, String reason) {
    Objects.requireNonNull(left.remove(device))
        .safeWrites()
        .forEach(
            (file, text) -> {
              try {
                Files.writeString(file, text);
                events.emit(new Event.Notice("device-safe", device + ": " + reason));
              } catch (IOException e) {
                events.emit(
                    new Event.Notice(
                        "device-unsafe",
                        device + " may be running: cannot write " + file + ": " + e));
              }
            });
  }
}

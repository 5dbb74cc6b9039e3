package retile.render.text;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import retile.file.Text;

/** One line on a terminal that shows how long work has run. Quick work shows nothing. */
public final class Progress implements AutoCloseable {
  private static final Duration QUIET = Duration.ofMillis(500);
  private static final Duration REFRESH = Duration.ofMillis(200);
  private static final int WIDEST = 78;

  private final PrintWriter terminal;
  private final long startNanos = System.nanoTime();
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
  private final Future<?> ticks;
  private String state = "starting";
  private int shown;
  private boolean closed;

  private Progress(PrintWriter terminal, Duration limit) {
    this.terminal = terminal;
    ticks =
        timer.scheduleWithFixedDelay(
            () -> draw(limit), QUIET.toMillis(), REFRESH.toMillis(), TimeUnit.MILLISECONDS);
  }

  /** Starts the clock for work that may take up to {@code limit}. */
  public static Progress start(PrintWriter terminal, Duration limit) {
    return new Progress(terminal, limit);
  }

  /** Returns whether standard error is a terminal. */
  @SuppressWarnings("SystemConsoleNull") // From Java 22 a console may be no terminal.
  public static boolean isWatched() {
    try {
      // Java itself only knows whether standard input and output both are.
      String device = Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString();
      return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
    } catch (IOException | UnsupportedOperationException e) {
      return Runtime.version().feature() < 22 && System.console() != null;
    }
  }

  /** Sets what the line says after the time. */
  public synchronized void show(String text) {
    state = text;
  }

  /** Erases the line. */
  @Override
  public synchronized void close() {
    closed = true;
    ticks.cancel(false);
    timer.shutdown();
    if (shown > 0) {
      terminal.print("\r" + " ".repeat(shown) + "\r");
      terminal.flush();
    }
  }

  private synchronized void draw(Duration limit) {
    if (closed) {
      return;
    }
    double seconds = (System.nanoTime() - startNanos) / 1e9;
    String line =
        String.format(Locale.ROOT, "%.1f s of %.1f s: %s", seconds, limit.toMillis() / 1e3, state);
    line = Text.pad(line.substring(0, Math.min(WIDEST, line.length())), shown);
    shown = line.length();
    terminal.print("\r" + line);
    terminal.flush();
  }
}

package retile.cluster.log;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import retile.api.host.Event;
import retile.api.host.EventSink;
import retile.api.log.LogSink;
import retile.cluster.disk.DurableFiles;
import retile.render.tile.FailureText;

/**
 * One tile's log: what its nodes write, and what Retile says of them. Only a thread of its own
 * touches the disk, so neither a writer nor a reader is held up by it. Thread-safe.
 */
public final class LogStore implements LogSink, AutoCloseable {
  static final int LONGEST_LINE = 8_192;

  private static final long BATCH_MILLIS = 200;
  private static final long RETRY_MILLIS = 5_000;
  private static final long DISK_PATIENCE_MILLIS = 1_000;
  private static final long HUNG_MILLIS = 10_000;

  private final LogBuffer buffer = new LogBuffer();
  private final LongSupplier date;
  private final long originNanos = System.nanoTime();
  private final Semaphore added = new Semaphore(0);
  private final CountDownLatch closing = new CountDownLatch(1);
  private volatile CountDownLatch loading = new CountDownLatch(0);
  private volatile Optional<Thread> saving = Optional.empty();
  private volatile Optional<String> trouble = Optional.empty();
  private volatile long busySinceMillis = Long.MAX_VALUE;

  /** Starts empty, and in memory only. */
  public LogStore() {
    this(System::currentTimeMillis);
  }

  LogStore(LongSupplier date) {
    this.date = date;
  }

  /**
   * Reads the lines of earlier processes from a file, and keeps new ones there. Returns at once.
   *
   * @param notices is told when saving begins to fail
   */
  public void keepIn(Path file, EventSink notices) {
    loading = new CountDownLatch(1);
    Thread thread = new Thread(() -> loadAndSave(new LogFile(file), notices), "retile-log");
    thread.setDaemon(true);
    saving = Optional.of(thread);
    thread.start();
  }

  @Override
  public void append(String instance, String node, String line) {
    add(instance, node, false, line);
  }

  /** Keeps an event, if it is a component's line or tells of a node. */
  public void note(Event event) {
    if (event instanceof Event.Started started) {
      add(started.instance(), started.node(), true, "started");
    } else if (event instanceof Event.Stopped stopped) {
      add(stopped.instance(), stopped.node(), true, "stopped");
    } else if (event instanceof Event.Notice notice
        && notice.fields().get("instance") instanceof String instance
        && !notice.fields().containsKey(SOURCE)) {
      String node = notice.fields().getOrDefault("node", "").toString();
      String subject = node.isEmpty() ? instance + ", " : instance + " node " + node + ": ";
      String text =
          notice.detail().substring(notice.detail().startsWith(subject) ? subject.length() : 0);
      switch (notice.kind()) {
        case "log" -> add(instance, node, false, text);
        // The output that a failure quotes is in the log already.
        case "node-failed" -> add(instance, node, true, "failed: " + FailureText.of(text).cause());
        case "active" -> add(instance, node, true, "active, " + text);
        default -> add(instance, node, true, notice.kind() + ": " + text);
      }
    }
  }

  private void add(String instance, String node, boolean byRetile, String text) {
    StoredLine.Author author = new StoredLine.Author(instance, node);
    long millis = date.getAsLong();
    (text.isEmpty() ? Stream.of("") : text.lines())
        .forEach(
            line ->
                buffer.add(author, millis, byRetile, cut(line).getBytes(StandardCharsets.UTF_8)));
    if (added.availablePermits() == 0) {
      added.release();
    }
  }

  private static String cut(String line) {
    if (line.length() <= LONGEST_LINE) {
      return line;
    }
    int end = LONGEST_LINE - (Character.isLowSurrogate(line.charAt(LONGEST_LINE)) ? 1 : 0);
    return line.substring(0, end) + " [" + (line.length() - end) + " more characters]";
  }

  /** Returns the lines that a query asks for. It waits a moment if the file is still being read. */
  public LogPage read(LogQuery query) throws InterruptedException {
    Optional<String> why = trouble;
    if (!loading.await(DISK_PATIENCE_MILLIS, TimeUnit.MILLISECONDS)) {
      why = Optional.of("it has not read its earlier lines from its disk yet");
    } else if (elapsedMillis() - HUNG_MILLIS > busySinceMillis) {
      why = Optional.of("it keeps new lines in memory only: its disk hangs");
    }
    return buffer.read(query, date.getAsLong(), why);
  }

  private void loadAndSave(LogFile file, EventSink notices) {
    try {
      buffer.restore(file.read());
    } catch (IOException e) {
      report(file, e, notices);
      return;
    } finally {
      loading.countDown();
    }
    LogSaver saver = new LogSaver(buffer, file);
    try {
      long delayMillis = BATCH_MILLIS;
      for (boolean last = false; !last; ) {
        added.acquire();
        last = closing.await(delayMillis, TimeUnit.MILLISECONDS);
        added.drainPermits();
        try {
          save(saver, last);
          delayMillis = BATCH_MILLIS;
        } catch (IOException e) {
          report(file, e, notices);
          delayMillis = RETRY_MILLIS;
          added.release();
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void save(LogSaver saver, boolean all) throws IOException {
    busySinceMillis = elapsedMillis();
    try {
      if (all) {
        saver.saveAll();
      } else if (saver.saveSome(busySinceMillis) || closing.getCount() == 0) {
        added.release();
      }
      if (!saver.isFailing()) {
        trouble = Optional.empty();
      }
    } finally {
      busySinceMillis = Long.MAX_VALUE;
    }
  }

  private void report(LogFile file, IOException failure, EventSink notices) {
    String why =
        "it keeps new lines in memory only: " + file.path() + ": " + DurableFiles.why(failure);
    if (!trouble.equals(Optional.of(why))) {
      trouble = Optional.of(why);
      notices.emit(new Event.Notice("log-disk", why));
    }
  }

  private long elapsedMillis() {
    return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - originNanos);
  }

  /** Saves the remaining lines, unless the disk hangs. */
  @Override
  public void close() {
    closing.countDown();
    added.release();
    try {
      if (saving.isPresent()) {
        saving.get().join(DISK_PATIENCE_MILLIS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}

package retile.cluster.log;

import java.net.NoRouteToHostException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import retile.api.net.Refusal;
import retile.file.Text;

/**
 * Reads the tiles' logs as one, and gives each line once however often it is asked. Tiles are asked
 * side by side, and one that is slow delivers its lines in a later round. One thread at a time.
 */
public final class LogCollector implements AutoCloseable {
  private static final int MOST_AT_ONCE = 256;
  private static final long LARGEST_SKEW_MILLIS = 2_000;
  private static final String SILENT = "does not answer, so its lines are missing";

  private record TimedPage(LogPage page, long skewMillis) {}

  private static final class TileProgress {
    final Map<Long, Long> seen = new HashMap<>();
    final Map<StoredLine.Author, Long> lastNumbers = new HashMap<>();
    @Nullable Future<TimedPage> asked;
    boolean hasAnswered;
    boolean silent;
    List<String> warnings = List.of();

    void fail(String why) {
      silent = true;
      warnings = List.of(why);
    }
  }

  private final LogSource source;
  private final LogSelection selection;
  private final long tail;
  private final long bytesPerTile;
  private final Map<String, TileProgress> tiles = new LinkedHashMap<>();
  private final ThreadPoolExecutor askers;
  private final long originNanos = System.nanoTime();
  private boolean begun;

  /**
   * Asks nothing yet.
   *
   * @param tail how many of the lines that are there already are wanted
   * @param bytesPerTile bounds each tile's reply
   */
  public LogCollector(
      LogSource source, List<String> tiles, LogSelection selection, long tail, long bytesPerTile) {
    this.source = source;
    this.selection = selection;
    this.tail = tail;
    this.bytesPerTile = bytesPerTile;

    askers =
        new ThreadPoolExecutor(
            MOST_AT_ONCE,
            MOST_AT_ONCE,
            0,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            task -> {
              Thread thread = new Thread(task, "retile-log-reader");
              thread.setDaemon(true);
              return thread;
            });
    setTiles(tiles);
  }

  /** Goes on with the tiles of a changed platform. */
  public void setTiles(List<String> present) {
    tiles.keySet().retainAll(Set.copyOf(present));
    present.forEach(tile -> tiles.putIfAbsent(tile, new TileProgress()));
    askers.setCorePoolSize(Math.min(MOST_AT_ONCE, present.size()));
  }

  /** Returns the tiles that answered when they were last asked. */
  public List<String> answering() {
    return tiles.entrySet().stream()
        .filter(tile -> !tile.getValue().silent)
        .map(Map.Entry::getKey)
        .toList();
  }

  /** Says that a tile is not worth waiting for. It is still asked. */
  public void presumeSilent(String tile) {
    Objects.requireNonNull(tiles.get(tile)).fail(SILENT);
  }

  /**
   * Returns the lines that have not been returned before, merged by time. Each tile's lines keep
   * their own order, even if its date has jumped.
   *
   * @param patience how long to wait for the tiles that answered last time
   */
  public List<TileLine> next(Duration patience) throws InterruptedException {
    long deadlineNanos = System.nanoTime() + patience.toNanos();
    tiles.forEach(this::ask);
    List<Deque<TileLine>> queues = new ArrayList<>();
    for (Map.Entry<String, TileProgress> each : tiles.entrySet()) {
      TileProgress tile = each.getValue();
      Deque<TileLine> queue = new ArrayDeque<>();
      await(tile, tile.silent ? 0 : deadlineNanos - System.nanoTime())
          .forEach(line -> queue.add(new TileLine(each.getKey(), line)));
      queues.add(queue);
    }
    List<TileLine> merged = merge(queues);
    int skipped = begun ? 0 : (int) Math.max(0, merged.size() - tail);
    begun = true;
    return merged.subList(skipped, merged.size());
  }

  private void ask(String name, TileProgress tile) {
    if (tile.asked == null) {
      // A late tile may have written any number of lines since the first round.
      LogQuery query =
          new LogQuery(selection, tile.seen, begun ? Long.MAX_VALUE : tail, bytesPerTile);
      tile.asked =
          askers.submit(
              () -> {
                long before = System.currentTimeMillis();
                LogPage page = source.read(name, query);
                long nearest =
                    Math.max(before, Math.min(System.currentTimeMillis(), page.nowMillis()));
                return new TimedPage(page, page.nowMillis() - nearest);
              });
    }
  }

  private List<LogLine> await(TileProgress tile, long nanos) throws InterruptedException {
    try {
      TimedPage reply = Objects.requireNonNull(tile.asked).get(nanos, TimeUnit.NANOSECONDS);
      tile.asked = null;
      return accept(tile, reply);
    } catch (TimeoutException slow) {
      if (tile.hasAnswered) {
        tile.silent = true;
      } else if (!tile.silent) {
        tile.fail(SILENT);
      }
    } catch (ExecutionException e) {
      tile.asked = null;
      tile.fail(explain(Objects.requireNonNullElse(e.getCause(), e)));
    }
    return List.of();
  }

  private static String explain(Throwable failure) {
    String message = String.valueOf(failure.getMessage());
    if (failure instanceof Refusal) {
      return "gives no lines: " + message;
    }
    return failure instanceof NoRouteToHostException ? SILENT + ": " + message : SILENT;
  }

  private List<LogLine> accept(TileProgress tile, TimedPage reply) {
    boolean isLate = begun && !tile.hasAnswered;
    tile.hasAnswered = true;
    tile.silent = false;
    reply.page().newest().forEach((run, serial) -> tile.seen.merge(run, serial, Math::max));
    List<String> warnings = new ArrayList<>();
    reply.page().trouble().ifPresent(trouble -> warnings.add("says that " + trouble));
    if (Math.abs(reply.skewMillis()) > LARGEST_SKEW_MILLIS && !tile.seen.isEmpty()) {
      warnings.add(
          "has a clock that is "
              + (reply.skewMillis() > 0 ? "ahead of" : "behind")
              + " this machine's, so its lines may be out of place among those of other tiles");
    }
    tile.warnings = warnings;
    List<LogLine> lines = new ArrayList<>();
    for (LogLine line : reply.page().lines()) {
      // The tile also counts as dropped what it gave in earlier rounds and has let go since.
      Long last =
          tile.lastNumbers.put(new StoredLine.Author(line.instance(), line.node()), line.number());
      lines.add(
          last == null
              ? line
              : line.withDropped(Math.max(0, Math.min(line.dropped(), line.number() - last - 1))));
    }
    return isLate ? lines.subList(beforeTail(reply.page()), lines.size()) : lines;
  }

  /** Counts a late tile's lines that the first round would have left out. */
  private int beforeTail(LogPage page) {
    long beganMillis =
        page.nowMillis() - TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - originNanos);
    long older = page.lines().stream().takeWhile(line -> line.millis() < beganMillis).count();
    return (int) Math.max(0, older - tail);
  }

  private static List<TileLine> merge(List<Deque<TileLine>> queues) {
    Queue<Deque<TileLine>> byHead =
        new PriorityQueue<>(
            Comparator.<Deque<TileLine>>comparingLong(queue -> queue.element().line().millis())
                .thenComparing(queue -> queue.element().tile()));
    queues.stream().filter(queue -> !queue.isEmpty()).forEach(byHead::add);
    List<TileLine> merged = new ArrayList<>();
    while (!byHead.isEmpty()) {
      Deque<TileLine> earliest = byHead.remove();
      merged.add(earliest.remove());
      if (!earliest.isEmpty()) {
        byHead.add(earliest);
      }
    }
    return merged;
  }

  /** Returns why lines are missing or out of place at present, each naming its tile. */
  public List<String> warnings() {
    return tiles.entrySet().stream()
        .flatMap(
            tile ->
                tile.getValue().warnings.stream()
                    .map(why -> Text.printable("tile " + tile.getKey() + " " + why)))
        .toList();
  }

  /** Returns whether any tile answered in the last round. */
  public boolean isAnswered() {
    return !answering().isEmpty();
  }

  /** Returns whether any tile has had a line of the selection, returned or not. */
  public boolean hasFoundLines() {
    return tiles.values().stream().anyMatch(tile -> !tile.seen.isEmpty());
  }

  @Override
  public void close() {
    askers.shutdownNow();
  }
}

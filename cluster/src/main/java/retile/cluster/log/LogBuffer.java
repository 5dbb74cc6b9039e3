package retile.cluster.log;

import java.security.SecureRandom;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;

/**
 * The newest lines of each node of a tile, in memory. Readers are served from here alone, so they
 * never wait for the disk. Thread-safe.
 */
final class LogBuffer {
  static final int NODE_BYTES = 256 << 10;
  static final int TILE_BYTES = 2 << 20;
  static final int MOST_NODES = 1_024;

  private static final Comparator<StoredLine> IN_ORDER =
      Comparator.comparingLong(line -> line.order);

  private static final class NodeLines {
    final StoredLine.Author author;
    final Deque<StoredLine> lines = new ArrayDeque<>();
    long lastNumber;
    int bytes;

    /** The node's place in the fair queue for the disk, in bytes. */
    long served;

    NodeLines(StoredLine.Author author) {
      this.author = author;
    }
  }

  private record UnsavedLines(NodeLines node, Iterator<StoredLine> newestFirst) {}

  private final long run = new SecureRandom().nextLong();

  /** The node that has been silent for longest comes first. */
  private final Map<StoredLine.Author, NodeLines> nodes = new LinkedHashMap<>(16, 0.75f, true);

  private long serial;
  private int bytes;
  private long servedLast;

  synchronized void add(StoredLine.Author author, long millis, boolean byRetile, byte[] text) {
    NodeLines node = nodes.computeIfAbsent(author, NodeLines::new);
    StoredLine line =
        new StoredLine(
            node.author, new StoredLine.LinePosition(run, ++serial), millis, byRetile, text);
    line.number = node.lastNumber + 1;
    keep(node, line);
  }

  /** Puts the lines of earlier processes, given oldest first, before those of this one. */
  void restore(List<StoredLine> earlier) {
    // A full file has three times what is kept, and writers should not wait while it is sifted.
    LogBuffer sifted = new LogBuffer();
    long order = -earlier.size();
    for (StoredLine line : earlier) {
      line.order = order++;
      line.saved = true;
      sifted.keep(line);
    }
    List<StoredLine> kept = sifted.all();
    synchronized (this) {
      List<StoredLine> own = all();
      for (StoredLine line : own) {
        NodeLines before = sifted.nodes.get(line.author);
        line.number += before == null ? 0 : before.lastNumber;
      }
      nodes.clear();
      bytes = 0;
      kept.forEach(this::keep);
      own.forEach(this::keep);
    }
  }

  private void keep(StoredLine line) {
    keep(nodes.computeIfAbsent(line.author, NodeLines::new), line);
  }

  private void keep(NodeLines node, StoredLine line) {
    node.lines.addLast(line);
    node.lastNumber = line.number;
    node.bytes += line.cost;
    bytes += line.cost;
    while (node.bytes > NODE_BYTES) {
      dropOldest(node);
    }
    if (nodes.size() > MOST_NODES) {
      NodeLines silent = nodes.values().iterator().next();
      nodes.remove(silent.author);
      bytes -= silent.bytes;
    }
    // The node that has most gives way, so no node loses a line while it is within an equal share.
    while (bytes > TILE_BYTES) {
      dropOldest(Collections.max(nodes.values(), Comparator.comparingInt(each -> each.bytes)));
    }
  }

  private void dropOldest(NodeLines node) {
    int cost = node.lines.removeFirst().cost;
    node.bytes -= cost;
    bytes -= cost;
  }

  /** Returns all lines, oldest first. */
  List<StoredLine> all() {
    List<StoredLine> all = new ArrayList<>();
    synchronized (this) {
      nodes.values().forEach(node -> all.addAll(node.lines));
    }
    all.sort(IN_ORDER);
    return all;
  }

  LogPage read(LogQuery query, long nowMillis, Optional<String> trouble) {
    record FoundLine(StoredLine line, long dropped) {}
    List<StoredLine[]> selected;
    synchronized (this) {
      selected =
          nodes.values().stream()
              .filter(node -> query.selection().has(node.author.instance()))
              .map(node -> node.lines.toArray(StoredLine[]::new))
              .toList();
    }
    List<FoundLine> found = new ArrayList<>();
    Map<Long, Long> newest = new HashMap<>();
    for (StoredLine[] lines : selected) {
      long previous = 0;
      for (StoredLine line : lines) {
        newest.merge(line.run, line.serial, Math::max);
        if (line.serial > query.seen().getOrDefault(line.run, 0L)) {
          found.add(new FoundLine(line, Math.max(0, line.number - previous - 1)));
        }
        previous = line.number;
      }
    }
    found.sort(Comparator.comparing(FoundLine::line, IN_ORDER.reversed()));
    Deque<LogLine> page = new ArrayDeque<>();
    long size = 0;
    for (FoundLine each : found) {
      if (page.size() >= query.mostLines() || size >= query.mostBytes()) {
        break;
      }
      page.addFirst(each.line().toLogLine(each.dropped()));
      size += each.line().cost;
    }
    return new LogPage(List.copyOf(page), newest, nowMillis, trouble);
  }

  /**
   * Chooses lines to save, until their cost reaches a budget. The nodes share it equally, and each
   * gives its newest lines first, since those explain a crash.
   */
  synchronized List<StoredLine> unsaved(long budget) {
    Queue<UnsavedLines> turns =
        new PriorityQueue<>(Comparator.comparingLong(each -> each.node().served));
    for (NodeLines node : nodes.values()) {
      node.served = Math.max(node.served, servedLast);
      turns.add(new UnsavedLines(node, node.lines.descendingIterator()));
    }
    List<StoredLine> chosen = new ArrayList<>();
    for (long spent = 0; spent < budget && !turns.isEmpty(); ) {
      UnsavedLines turn = turns.remove();
      while (turn.newestFirst().hasNext()) {
        StoredLine line = turn.newestFirst().next();
        if (!line.saved) {
          chosen.add(line);
          spent += line.cost;
          servedLast = turn.node().served;
          turn.node().served += line.cost;
          turns.add(turn);
          break;
        }
      }
    }
    return chosen;
  }

  synchronized void markSaved(List<StoredLine> lines) {
    lines.forEach(line -> line.saved = true);
  }
}

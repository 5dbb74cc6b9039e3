package retile.cluster.log;

import java.nio.charset.StandardCharsets;

/** A line as a tile keeps it. Its {@link LogBuffer} guards the fields that change. */
final class StoredLine {
  /** More than a line takes beside its text and names, both on the heap and in the file. */
  private static final int OVERHEAD_BYTES = 80;

  /** A node, or with an empty {@code node} a whole instance. */
  record Author(String instance, String node) {
    int bytes() {
      return (instance + node).getBytes(StandardCharsets.UTF_8).length;
    }
  }

  /**
   * Tells a line from all others of its tile, without a clock or a counter on disk.
   *
   * @param run drawn at random by each process
   * @param serial counts the lines of that process, from 1
   */
  record LinePosition(long run, long serial) {}

  final Author author;
  final long run;
  final long serial;
  final long millis;
  final boolean byRetile;
  final byte[] text;

  /** What the line counts against the limits of the store. */
  final int cost;

  long number;

  /** Its place among the tile's lines. Those of earlier processes are negative. */
  long order;

  boolean saved;

  StoredLine(Author author, LinePosition position, long millis, boolean byRetile, byte[] text) {
    this.author = author;
    this.run = position.run();
    this.serial = position.serial();
    this.millis = millis;
    this.byRetile = byRetile;
    this.text = text;
    cost = OVERHEAD_BYTES + author.bytes() + text.length;
    order = serial;
  }

  LogLine toLogLine(long dropped) {
    return new LogLine(
        author.instance(),
        author.node(),
        number,
        dropped,
        millis,
        byRetile,
        new String(text, StandardCharsets.UTF_8));
  }
}

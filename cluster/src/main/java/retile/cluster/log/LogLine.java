package retile.cluster.log;

import retile.cluster.request.RequestReader;
import retile.cluster.request.RequestWriter;

/**
 * A line in one tile's log.
 *
 * @param instance whose line it is
 * @param node the node of that instance; empty for what Retile says of the whole instance
 * @param number counts the node's lines on this tile, from 1
 * @param dropped how many of the node's lines just before this one are missing
 * @param millis the tile's date, since 1970
 * @param byRetile whether these are Retile's words about the node, and not the node's own
 * @param text as it was written, so it may have control characters
 */
public record LogLine(
    String instance,
    String node,
    long number,
    long dropped,
    long millis,
    boolean byRetile,
    String text) {
  LogLine withDropped(long count) {
    return new LogLine(instance, node, number, count, millis, byRetile, text);
  }

  void write(RequestWriter out) {
    out.text(instance)
        .text(node)
        .number(number)
        .number(dropped)
        .number(millis)
        .flag(byRetile)
        .text(text);
  }

  static LogLine read(RequestReader in) {
    return new LogLine(
        in.text(), in.text(), in.number(), in.number(), in.number(), in.flag(), in.text());
  }
}

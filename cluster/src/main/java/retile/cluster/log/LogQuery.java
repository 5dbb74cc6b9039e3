package retile.cluster.log;

import java.io.IOException;
import java.util.Map;
import java.util.stream.Collectors;
import retile.cluster.request.RequestReader;
import retile.cluster.request.RequestWriter;

/**
 * Asks a tile for lines. The reply is a {@link LogPage}.
 *
 * @param selection whose lines
 * @param seen for each of the tile's processes, the serial number up to which the asker has read
 * @param mostLines how many of the newest lines are wanted
 * @param mostBytes no older line is added to a reply once it has about this size
 */
public record LogQuery(
    LogSelection selection, Map<Long, Long> seen, long mostLines, long mostBytes) {
  /** The kind of the request. */
  public static final String KIND = "logs";

  /** Copies the map. */
  public LogQuery {
    seen = Map.copyOf(seen);
  }

  /** Returns the request as it travels. */
  public byte[] encode() {
    RequestWriter out =
        new RequestWriter()
            .text(selection.name())
            .texts(selection.except())
            .texts(selection.formerly());
    writeSerials(out, seen);
    return out.number(mostLines).number(mostBytes).toArray();
  }

  /** Reads a request. */
  public static LogQuery decode(byte[] bytes) throws IOException {
    return RequestReader.read(
        bytes,
        in ->
            new LogQuery(
                new LogSelection(in.text(), in.texts(), in.texts()),
                readSerials(in),
                in.number(),
                in.number()));
  }

  static void writeSerials(RequestWriter out, Map<Long, Long> serials) {
    out.list(serials.entrySet(), run -> out.number(run.getKey()).number(run.getValue()));
  }

  static Map<Long, Long> readSerials(RequestReader in) {
    return in.list(() -> Map.entry(in.number(), in.number())).stream()
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue, Math::max));
  }
}

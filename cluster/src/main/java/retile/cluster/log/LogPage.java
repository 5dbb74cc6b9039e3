package retile.cluster.log;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import retile.cluster.request.RequestReader;
import retile.cluster.request.RequestWriter;

/**
 * A tile's reply to a {@link LogQuery}.
 *
 * @param lines in the order in which the tile took them, whatever their dates
 * @param newest for each process of which the tile has selected lines, the last serial number
 * @param nowMillis the tile's date
 * @param trouble why the tile does not save its lines at present
 */
public record LogPage(
    List<LogLine> lines, Map<Long, Long> newest, long nowMillis, Optional<String> trouble) {
  /** Returns the reply as it travels. */
  public byte[] encode() {
    RequestWriter out = new RequestWriter();
    out.list(lines, line -> line.write(out));
    LogQuery.writeSerials(out, newest);
    return out.number(nowMillis).optional(trouble, out::text).toArray();
  }

  /** Reads a reply. */
  public static LogPage decode(byte[] bytes) throws IOException {
    return RequestReader.read(
        bytes,
        in ->
            new LogPage(
                in.list(() -> LogLine.read(in)),
                LogQuery.readSerials(in),
                in.number(),
                in.optional(in::text)));
  }
}

package retile.cluster.log;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import retile.file.Text;
import retile.render.text.JsonOutput;
import retile.render.tile.ProgramOutput;

/** A line and the tile that has it, for a person and for a program. */
public record TileLine(String tile, LogLine line) {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS'Z'", Locale.ROOT)
          .withZone(ZoneOffset.UTC);

  /** Returns the line as text, after one that counts the lines dropped before it, if any were. */
  public List<String> text() {
    String head =
        Text.printable(
            time()
                + " "
                + tile
                + " "
                + line.instance()
                + (line.node().isEmpty() ? "" : "/" + line.node()));
    String own =
        head + (line.byRetile() ? " * " : " | ") + Text.printable(ProgramOutput.plain(line.text()));
    return line.dropped() == 0
        ? List.of(own)
        : List.of(head + " * " + Text.count(line.dropped(), "earlier line") + " dropped", own);
  }

  /** Returns the line as a JSON object. */
  public String json() {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("time", time());
    fields.put("tile", tile);
    fields.put("instance", line.instance());
    fields.put("node", Optional.of(line.node()).filter(node -> !node.isEmpty()));
    fields.put("source", line.byRetile() ? "retile" : "node");
    fields.put("text", line.text());
    fields.put("dropped", line.dropped());
    // JSON itself escapes only the first 32 control characters.
    return Text.printable(JsonOutput.of(fields));
  }

  private String time() {
    return TIME.format(Instant.ofEpochMilli(line.millis()));
  }
}

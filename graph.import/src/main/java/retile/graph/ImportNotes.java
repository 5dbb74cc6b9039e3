package retile.graph;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import retile.file.SourcePosition;
import retile.file.Text;

/** What an import changed, one line each. Past a hundred of one kind, the rest are counted. */
final class ImportNotes {
  private static final int MOST_OF_A_KIND = 100;

  private final String file;
  private final List<String> lines = new ArrayList<>();
  private final Map<String, Integer> counts = new LinkedHashMap<>();

  ImportNotes(String file) {
    this.file = file;
  }

  /** Adds a note on one place; {@code kind} completes "12 more ...". */
  void add(String kind, int line, Supplier<String> text) {
    if (counts.merge(kind, 1, Integer::sum) <= MOST_OF_A_KIND) {
      lines.add(new SourcePosition(file, line).say(text.get()));
    }
  }

  /** Adds a note on the whole graph. */
  void add(String text) {
    lines.add(file + ": " + text);
  }

  List<String> lines() {
    List<String> all = new ArrayList<>(lines);
    counts.forEach(
        (kind, count) -> {
          if (count > MOST_OF_A_KIND) {
            all.add(file + ": " + (count - MOST_OF_A_KIND) + " more " + kind);
          }
        });
    return all.stream().map(Text::printable).toList();
  }
}

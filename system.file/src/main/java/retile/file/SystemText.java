package retile.file;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.function.Consumer;
import retile.scenario.Scenario;

/**
 * A system file as it was saved, so that a cluster folder keeps the user's comments.
 *
 * @param name stands for the file in messages
 * @param text its characters
 */
public record SystemText(String name, String text) {
  /** Reads a file, or standard input for "-"; throws {@link InputException} if it cannot. */
  public static SystemText read(Path path) {
    return new SystemText(Documents.nameOf(path), TextFile.read(path));
  }

  /** Returns the system that the text describes. */
  public Scenario parse(Consumer<String> warnings) {
    return SystemFile.parse(name, text.getBytes(StandardCharsets.UTF_8), warnings);
  }

  /**
   * Returns the keys and values alone, without comments or layout. Cluster folders keep a digest of
   * this, so its form must never change.
   */
  public String canonicalForm() {
    StringBuilder canonical = new StringBuilder();
    append(Documents.parse(name, text.getBytes(StandardCharsets.UTF_8)), canonical);
    return canonical.toString();
  }

  private static void append(Value value, StringBuilder canonical) {
    if (value instanceof Value.Scalar scalar) {
      String word = Value.composed(scalar.text());
      canonical.append(word.length()).append(scalar.nullish() ? '~' : ':').append(word);
    } else if (value instanceof Value.Sequence list) {
      canonical.append('[');
      list.items().forEach(item -> append(item, canonical));
      canonical.append(']');
    } else {
      canonical.append('{');
      for (Value.Entry entry : value.entries("a mapping")) {
        append(entry.key(), canonical);
        append(entry.value(), canonical);
      }
      canonical.append('}');
    }
  }
}

package retile.file;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;

/** Small pieces of text for a person. */
public final class Text {
  private Text() {}

  /** Spells out whatever could break a line, steer a terminal or hide, as YAML and JSON do. */
  public static String printable(String text) {
    StringBuilder safe = new StringBuilder(text.length());
    for (int at = 0; at < text.length(); ) {
      int letter = text.codePointAt(at);
      int end = at + Character.charCount(letter);
      if (isPrintable(letter)) {
        safe.appendCodePoint(letter);
      } else {
        text.substring(at, end)
            .chars()
            .forEach(unit -> safe.append(String.format(Locale.ROOT, "\\u%04x", unit)));
      }
      at = end;
    }
    return safe.toString();
  }

  /** Returns "1 tile" or "3 tiles". */
  public static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }

  /** Returns the items' texts, printable and separated by commas. */
  public static String list(Collection<?> items) {
    StringJoiner joined = new StringJoiner(", ");
    items.forEach(item -> joined.add(item.toString()));
    return printable(joined.toString());
  }

  /** Returns rows as lines with their columns aligned. */
  public static String table(String indent, List<List<String>> rows) {
    List<List<String>> cells =
        rows.stream().map(row -> row.stream().map(Text::printable).toList()).toList();
    int[] widths = new int[cells.stream().mapToInt(List::size).max().orElse(0)];
    for (List<String> row : cells) {
      for (int column = 0; column < row.size(); column++) {
        widths[column] = Math.max(widths[column], row.get(column).length());
      }
    }
    StringBuilder table = new StringBuilder();
    for (List<String> row : cells) {
      StringBuilder line = new StringBuilder(indent);
      for (int column = 0; column < row.size(); column++) {
        line.append(pad(row.get(column), widths[column] + 2));
      }
      table.append(line.toString().stripTrailing()).append('\n');
    }
    return table.toString();
  }

  /** Returns an application's short code: A to Z, then AA, as spreadsheets count. */
  public static String letters(int rank) {
    return (rank < 26 ? "" : letters(rank / 26 - 1)) + (char) ('A' + rank % 26);
  }

  public static String pad(String text, int width) {
    return text + " ".repeat(Math.max(0, width - text.length()));
  }

  private static boolean isPrintable(int letter) {
    return switch (Character.getType(letter)) {
      case Character.CONTROL,
          Character.FORMAT,
          Character.SURROGATE,
          Character.LINE_SEPARATOR,
          Character.PARAGRAPH_SEPARATOR ->
          false;
      default -> letter != 0xFFFE && letter != 0xFFFF;
    };
  }
}

package retile.file;

import java.util.Collection;
import java.util.Locale;
import java.util.Optional;

/** Users' words inside messages, and guesses at what a misspelt one meant. */
public final class NameHints {
  private static final int LONGEST_QUOTE = 60;
  private static final int LONGEST_LINE = 200;
  private static final int MOST_LISTED = 16;

  private NameHints() {}

  /** Returns the text in quotes, shortened if long, with what cannot be seen spelt out. */
  public static String quote(String text) {
    return '"' + Text.printable(shorten(text, LONGEST_QUOTE)).replace("\u00a0", "\\u00a0") + '"';
  }

  /** Returns the end of a message about an unknown word: the nearest choice, or else all. */
  public static String hint(String word, Collection<String> choices) {
    String folded = shorten(word, LONGEST_QUOTE).toLowerCase(Locale.ROOT);
    String nearest = null;
    int least = Math.max(1, (folded.length() + 1) / 3) + 1;
    for (String choice : choices) {
      int edits = edits(folded, shorten(choice, LONGEST_QUOTE).toLowerCase(Locale.ROOT));
      if (edits < least && edits < folded.length()) {
        least = edits;
        nearest = choice;
      }
    }
    if (nearest != null) {
      return "; did you mean " + quote(nearest) + "?";
    }
    return choices.isEmpty() || choices.size() > MOST_LISTED
        ? ""
        : "; the choices are " + Text.printable(String.join(", ", choices));
  }

  /** Returns the end of a message about text that was meant as a key and its value, if it was. */
  static Optional<String> spacingHint(String text) {
    if (text.startsWith("\u00a0") || text.contains(":\u00a0")) {
      return Optional.of("; use a plain space in place of the no-break space");
    }
    return text.contains(":") && !text.contains(": ")
        ? Optional.of("; a key needs a space after its colon")
        : Optional.empty();
  }

  static String oneLine(String message) {
    return Text.printable(shorten(message.strip().replaceAll("\\s+", " "), LONGEST_LINE));
  }

  private static String shorten(String text, int most) {
    return text.length() <= most ? text : text.substring(0, most - 3) + "...";
  }

  /** Counts insertions, deletions, replacements and swaps of neighbours. */
  private static int edits(String a, String b) {
    int[][] cost = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int replace = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(replace, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[a.length()][b.length()];
  }
}

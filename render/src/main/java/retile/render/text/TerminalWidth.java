package retile.render.text;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Measures and fits printable text by the columns that a terminal gives it. */
final class TerminalWidth {
  private static final String GAP = "..";
  private static final int MOST_KEPT_AT_END = 10;

  /** The first and last code points of the East Asian scripts and the emoji, in turn. */
  private static final int[] WIDE = {
    0x1100, 0x115F, 0x2E80, 0xA4CF, 0xAC00, 0xD7A3, 0xF900, 0xFAFF, 0xFE30, 0xFE6F, 0xFF00, 0xFF60,
    0xFFE0, 0xFFE6, 0x1F300, 0x1FAFF, 0x20000, 0x3FFFD
  };

  private TerminalWidth() {}

  static int of(String text) {
    return text.codePoints().map(TerminalWidth::columns).sum();
  }

  static int widest(Stream<String> texts) {
    return texts.mapToInt(TerminalWidth::of).max().orElse(0);
  }

  /** Returns text of exactly a width: padded, or shortened. */
  static String fit(String text, int width) {
    String shown = shorten(text, width);
    return shown + " ".repeat(Math.max(0, width - of(shown)));
  }

  /** Cuts a name in the middle, since its end tells replicas and nodes apart. */
  static String shorten(String text, int width) {
    if (of(text) <= width) {
      return text;
    }
    int room = width - GAP.length();
    String reversed = new StringBuilder(text).reverse().toString();
    String end =
        new StringBuilder(start(reversed, Math.min(MOST_KEPT_AT_END, room / 2)))
            .reverse()
            .toString();
    return start(text, room - of(end)) + GAP + end;
  }

  /** Returns items with commas between them, in lines of at most a width. */
  static List<String> wrap(List<String> items, int width) {
    List<String> lines = new ArrayList<>();
    String line = "";
    for (int at = 0; at < items.size(); at++) {
      String item = shorten(items.get(at), width - 1) + (at < items.size() - 1 ? "," : "");
      if (!line.isEmpty() && of(line) + 1 + of(item) > width) {
        lines.add(line);
        line = "";
      }
      line = line.isEmpty() ? item : line + " " + item;
    }
    if (!line.isEmpty()) {
      lines.add(line);
    }
    return lines;
  }

  private static String start(String text, int width) {
    int end = 0;
    int used = 0;
    while (end < text.length()) {
      used += columns(text.codePointAt(end));
      if (used > width) {
        break;
      }
      end = text.offsetByCodePoints(end, 1);
    }
    return text.substring(0, end);
  }

  private static int columns(int letter) {
    int type = Character.getType(letter);
    if (type == Character.NON_SPACING_MARK || type == Character.ENCLOSING_MARK) {
      return 0;
    }
    for (int range = 0; range < WIDE.length && letter >= WIDE[range]; range += 2) {
      if (letter <= WIDE[range + 1]) {
        return 2;
      }
    }
    return 1;
  }
}

package retile.render.svg;

import java.util.ArrayList;
import java.util.List;
import retile.file.Text;

/** Fits text into a width, without a font: it takes a generous guess at each letter. */
final class Labels {
  private static final int KEPT_AT_END = 2;
  private static final int FIRST_WIDE_LETTER = 0x1100;

  private Labels() {}

  static double width(String text, double size) {
    return Text.printable(text).codePoints().mapToDouble(Labels::ems).sum() * size;
  }

  /** Cuts a name in the middle, since its end tells replicas apart. */
  static String shorten(String name, double size, double width) {
    int[] letters = name.codePoints().toArray();
    String text = name;
    for (int head = letters.length - KEPT_AT_END - 1;
        head >= 0 && width(text, size) > width;
        head--) {
      String tail = new String(letters, letters.length - KEPT_AT_END, KEPT_AT_END);
      text = new String(letters, 0, head) + "…" + tail;
    }
    return text;
  }

  /** Breaks text between words. A word that is too long for a line is shortened. */
  static List<String> wrap(String text, double size, double width) {
    List<String> lines = new ArrayList<>();
    String line = "";
    for (String whole : text.split(" ", -1)) {
      String word = shorten(whole, size, width);
      if (!line.isEmpty() && width(line + " " + word, size) > width) {
        lines.add(line);
        line = "";
      }
      line = line.isEmpty() ? word : line + " " + word;
    }
    lines.add(line);
    return lines;
  }

  private static double ems(int letter) {
    if (letter >= FIRST_WIDE_LETTER || "mwMW@%".indexOf(letter) >= 0) {
      return 1;
    }
    if ("fijlrtI .,:;-'()".indexOf(letter) >= 0) {
      return 0.36;
    }
    return Character.isUpperCase(letter) ? 0.75 : 0.6;
  }
}

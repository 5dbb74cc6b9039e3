package retile.console;

import java.util.Locale;
import java.util.regex.Pattern;

/** Keeps users' names from breaking or faking a line of the shell's output. */
final class SingleLine {
  private static final Pattern CONTROL = Pattern.compile("\\p{Cc}");

  private SingleLine() {}

  /** Spells out control characters, as YAML and JSON do. */
  static String of(String text) {
    return CONTROL
        .matcher(text)
        .replaceAll(
            found -> String.format(Locale.ROOT, "\\\\u%04x", (int) found.group().charAt(0)));
  }
}

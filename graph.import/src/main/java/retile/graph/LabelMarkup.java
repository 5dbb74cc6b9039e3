package retile.graph;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jsoup.Jsoup;
import org.jsoup.parser.Parser;
import retile.file.InputLimits;

/** Reduces a label to the text that a drawing shows. */
final class LabelMarkup {
  /** No name is this long, and one default label may serve every vertex: so it is left unread. */
  static final int LONGEST = 16 * InputLimits.NAME_LENGTH;

  private static final Pattern ENTITY = Pattern.compile("&#?\\w{1,32};");

  private LabelMarkup() {}

  /** Replaces named and numbered entities. Any other ampersand stays. */
  static String withoutEntities(String text) {
    return ENTITY
        .matcher(text)
        .replaceAll(
            entity -> Matcher.quoteReplacement(Parser.unescapeEntities(entity.group(), true)));
  }

  static String ofHtml(String html) {
    return html.length() > LONGEST ? html : Jsoup.parseBodyFragment(html).body().text();
  }

  /** yEd shows a label as HTML if it starts with that tag. */
  static String ofYed(String label) {
    return label.stripLeading().regionMatches(true, 0, "<html>", 0, "<html>".length())
        ? ofHtml(label)
        : label;
  }
}

package retile.graph;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.antlr.v4.runtime.tree.TerminalNode;
import org.jspecify.annotations.Nullable;
import retile.graph.syntax.DotParser.AttributeContext;
import retile.graph.syntax.DotParser.AttributesContext;
import retile.graph.syntax.DotParser.IdContext;

/** The few attributes of a DOT vertex or edge that bear on an import. */
final class DotAttributes {
  private static final Set<String> KEPT = Set.of("label", "shape", "tooltip", "URL", "url");
  private static final Pattern INVISIBLE = Pattern.compile("\\binvis(ible)?\\b");
  private static final Pattern TRANSPARENT =
      Pattern.compile("(?i)none|invis|transparent|#\\p{XDigit}{6}00");
  private static final Pattern ESCAPE = Pattern.compile("(?s)\\\\(.)");
  private static final Pattern LINE_BREAK = Pattern.compile("\\\\[nlr]");

  /** An escape, which stays, or else a record's port, brace or bar. */
  private static final Pattern RECORD_MARK = Pattern.compile("(\\\\.)|<[^<>]*+>|[{}|]");

  private final Map<String, DotValue> values = new HashMap<>();

  /** Says of "style" and "color" whether they hide what has them. */
  private final Map<String, Boolean> hides = new HashMap<>();

  DotAttributes() {}

  DotAttributes(@Nullable AttributesContext list) {
    for (AttributeContext attribute :
        list == null ? List.<AttributeContext>of() : list.attribute()) {
      String key = textOf(attribute.id(0));
      IdContext value = attribute.id(1);
      if (key.equals("style")) {
        hides.put(key, isInvisibleStyle(textOf(value)));
      } else if (key.equals("color")) {
        hides.put(key, TRANSPARENT.matcher(textOf(value)).matches());
      } else if (KEPT.contains(key)) {
        values.put(key, new DotValue(textOf(value), value.HTML() != null));
      }
    }
  }

  private record DotValue(String text, boolean html) {}

  /** Returns an id without its quotes or angle brackets. */
  static String textOf(IdContext id) {
    if (id.STRING(0) == null) {
      return id.HTML() == null ? id.getText() : inner(id.getText());
    }
    StringBuilder text = new StringBuilder();
    for (TerminalNode part : id.STRING()) {
      text.append(
          ESCAPE
              .matcher(inner(part.getText()))
              .replaceAll(
                  escape ->
                      switch (escape.group(1)) {
                        case "\"" -> "\"";
                        case "\n" -> "";
                        default -> "$0";
                      }));
    }
    return text.toString();
  }

  /** Converters keep Graphviz's style, so GraphML and GML files have it too. */
  static boolean isInvisibleStyle(String style) {
    return INVISIBLE.matcher(style).find();
  }

  /** Takes another's attributes over its own, and returns itself. */
  DotAttributes set(DotAttributes other) {
    values.putAll(other.values);
    hides.putAll(other.hides);
    return this;
  }

  String get(String key) {
    DotValue value = values.get(key);
    return value == null ? "" : value.text();
  }

  boolean hidesVertex() {
    return hides.getOrDefault("style", false);
  }

  boolean hidesEdge() {
    return hides.containsValue(true);
  }

  /** Returns the label as Graphviz draws it, or nothing where that is just the id. */
  String label(String id, String graphName) {
    DotValue label = values.get("label");
    if (label == null || label.text().equals("\\N")) {
      return LINE_BREAK.matcher(id).find() ? expand(id, "", "") : "";
    }
    if (label.text().length() > LabelMarkup.LONGEST) {
      return label.text();
    }
    if (label.html()) {
      return LabelMarkup.ofHtml(expandNames(label.text(), id, graphName));
    }
    if (get("shape").equals("record") || get("shape").equals("Mrecord")) {
      String fields =
          RECORD_MARK.matcher(label.text()).replaceAll(mark -> mark.group(1) == null ? " " : "$1");
      return expand(fields, id, graphName).replaceAll("\\s+", " ").strip();
    }
    return expand(label.text(), id, graphName);
  }

  private static String expand(String label, String id, String graphName) {
    String named = expandNames(label, id, graphName);
    return LabelMarkup.withoutEntities(
        ESCAPE.matcher(named).replaceAll(escape -> "nlr".contains(escape.group(1)) ? "\n" : "$1"));
  }

  /** Replaces \N and \G, until the label is too long to be a name anyway. */
  private static String expandNames(String label, String id, String graphName) {
    StringBuilder text = new StringBuilder();
    Matcher escape = ESCAPE.matcher(label);
    int from = 0;
    while (text.length() <= LabelMarkup.LONGEST && escape.find()) {
      String value =
          switch (escape.group(1)) {
            case "N" -> id;
            case "G" -> graphName;
            default -> escape.group();
          };
      text.append(label, from, escape.start())
          .append(value, 0, Math.min(value.length(), LabelMarkup.LONGEST));
      from = escape.end();
    }
    return text.append(label, from, label.length()).toString();
  }

  private static String inner(String quoted) {
    return quoted.substring(1, quoted.length() - 1);
  }
}

package retile.graph;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.Token;
import retile.graph.syntax.GmlLexer;
import retile.graph.syntax.GmlParser;
import retile.graph.syntax.GmlParser.PairContext;

/** Reads GML. Keys match in any case, and those that only a drawing needs are passed over. */
final class GmlReader {
  private static final Pattern WHOLE_NUMBER =
      Pattern.compile("(?:\\+|(-))?0*(\\d{1,30})(?:\\.0*)?");

  private GmlReader() {}

  static void read(String text, SourceGraph graph) {
    List<PairContext> graphs =
        parse(text, graph).stream().filter(pair -> isList(pair, "graph")).toList();
    if (graphs.isEmpty()) {
      throw graph.at(1).error("not valid GML: there is no graph [ ... ]");
    }
    for (PairContext pair : graphs.get(0).list().pair()) {
      if (isList(pair, "node")) {
        vertex(pair, graph);
      } else if (isList(pair, "edge")) {
        edge(pair, graph);
      }
    }
    graphs.stream().skip(1).forEach(other -> graph.skipGraph(lineOf(other)));
  }

  /**
   * GML has no backslash escapes, so "C:\" is a whole string. Yet some tools write \" for a quote.
   * It means that on a line whose other quotes pair up.
   */
  private static String withoutEscapes(String line) {
    if (!line.contains("\\\"")) {
      return line;
    }
    String plain = line.replace("\\\\", "&#92;").replace("\\\"", "&quot;");
    boolean paired =
        plain.contains("&quot;") && plain.chars().filter(letter -> letter == '"').count() % 2 == 0;
    return paired ? plain : line;
  }

  private static List<PairContext> parse(String text, SourceGraph graph) {
    String plain = text.lines().map(GmlReader::withoutEscapes).collect(Collectors.joining("\n"));
    GmlParser parser =
        new GmlParser(new CommonTokenStream(new GmlLexer(ParserGuard.characters(plain))));
    new ParserGuard(graph, "GML", GmlParser.RULE_list, Set.of(GmlParser.RULE_pair))
        .attachTo(parser);
    return parser.file().pair();
  }

  private static void vertex(PairContext node, SourceGraph graph) {
    String label =
        Stream.of(find(node, "label"), find(node, "LabelGraphics", "text"), find(node, "name"))
            .flatMap(Optional::stream)
            .map(GmlReader::textOf)
            .map(LabelMarkup::ofYed)
            .filter(text -> !text.isBlank())
            .findFirst()
            .orElse("");
    // A vertex that no edge names needs no id.
    String id =
        find(node, "id")
            .map(GmlReader::idOf)
            .orElseGet(() -> "vertex-" + (graph.vertices().size() + 1));
    graph.addVertex(id, label, lineOf(node));
    if (has(node, "1", "isGroup")) {
      graph.keep("group", id, lineOf(node));
    }
  }

  private static void edge(PairContext edge, SourceGraph graph) {
    String tail = end(edge, "source", graph);
    String head = end(edge, "target", graph);
    boolean invisible =
        has(edge, "0", "graphics", "visible")
            || Stream.of(find(edge, "style"), find(edge, "graphics", "style"))
                .flatMap(Optional::stream)
                .anyMatch(style -> DotAttributes.isInvisibleStyle(style.getText()));
    if (invisible) {
      graph.dropInvisible(tail, head, lineOf(edge));
    } else {
      graph.addArc(tail, head, lineOf(edge));
    }
  }

  private static String end(PairContext edge, String key, SourceGraph graph) {
    return idOf(
        find(edge, key).orElseThrow(() -> graph.at(lineOf(edge)).error("an edge has no " + key)));
  }

  /** Returns the first single value at the end of a path of keys. */
  private static Optional<Token> find(PairContext list, String... path) {
    Stream<PairContext> found = Stream.of(list);
    for (String key : path) {
      found =
          found
              .filter(pair -> pair.list() != null)
              .flatMap(pair -> pair.list().pair().stream())
              .filter(pair -> hasKey(pair, key));
    }
    return found.filter(pair -> pair.value != null).map(pair -> pair.value).findFirst();
  }

  private static boolean has(PairContext list, String value, String... path) {
    return find(list, path).map(GmlReader::idOf).equals(Optional.of(value));
  }

  /** Spells 7, 07, +7 and 7.0 alike. */
  private static String idOf(Token value) {
    Matcher number = WHOLE_NUMBER.matcher(value.getText());
    return number.matches() ? number.replaceFirst("$1$2") : textOf(value);
  }

  private static String textOf(Token value) {
    String text = value.getText();
    return value.getType() == GmlLexer.STRING
        ? LabelMarkup.withoutEntities(text.substring(1, text.length() - 1))
        : text;
  }

  private static boolean isList(PairContext pair, String key) {
    return pair.list() != null && hasKey(pair, key);
  }

  private static boolean hasKey(PairContext pair, String key) {
    return pair.getStart().getText().equalsIgnoreCase(key);
  }

  private static int lineOf(PairContext pair) {
    return pair.getStart().getLine();
  }
}

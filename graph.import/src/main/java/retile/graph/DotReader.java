package retile.graph;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.Token;
import org.jspecify.annotations.Nullable;
import retile.file.InputLimits;
import retile.file.NameHints;
import retile.graph.syntax.DotLexer;
import retile.graph.syntax.DotParser;
import retile.graph.syntax.DotParser.BodyContext;
import retile.graph.syntax.DotParser.ChainContext;
import retile.graph.syntax.DotParser.DefaultsContext;
import retile.graph.syntax.DotParser.EndContext;
import retile.graph.syntax.DotParser.GraphContext;
import retile.graph.syntax.DotParser.StatementContext;
import retile.graph.syntax.DotParser.SubgraphContext;
import retile.graph.syntax.DotParser.VertexContext;

/** Gives DOT's statements the meaning that Graphviz gives them. */
final class DotReader {
  private static final Set<Integer> BARE = Set.of(DotLexer.WORD, DotLexer.NUMBER);

  /** A graph or subgraph. A named subgraph keeps its members and defaults when it is reopened. */
  private static final class Subgraph {
    final @Nullable Subgraph parent;
    final Map<String, Subgraph> children = new HashMap<>();
    final Set<String> members = new LinkedHashSet<>();
    final DotAttributes vertexDefaults = new DotAttributes();
    final DotAttributes edgeDefaults = new DotAttributes();

    Subgraph(@Nullable Subgraph parent) {
      this.parent = parent;
    }

    DotAttributes inherited(Function<Subgraph, DotAttributes> defaults) {
      return (parent == null ? new DotAttributes() : parent.inherited(defaults))
          .set(defaults.apply(this));
    }

    void add(String id) {
      if (members.add(id) && parent != null) {
        parent.add(id);
      }
    }
  }

  private record DotVertex(DotAttributes attributes, int line) {}

  private record DotEdge(String tail, String head, DotAttributes attributes, int line) {}

  private final SourceGraph graph;
  private final GraphContext source;
  private final Map<String, DotVertex> vertices = new LinkedHashMap<>();
  private final List<DotEdge> edges = new ArrayList<>();

  /** In a strict graph, a repeated edge changes the attributes of the first. */
  private final Map<List<String>, DotAttributes> strictEdges = new HashMap<>();

  private DotReader(SourceGraph graph, GraphContext source) {
    this.graph = graph;
    this.source = source;
  }

  /** GML also starts with "graph", but a square bracket follows. */
  static boolean startsLikeDot(String text) {
    DotLexer lexer = new DotLexer(ParserGuard.characters(text));
    return switch (lexer.nextToken().getType()) {
      case DotLexer.STRICT, DotLexer.DIGRAPH -> true;
      case DotLexer.GRAPH -> !lexer.nextToken().getText().equals("[");
      default -> false;
    };
  }

  static void read(String text, SourceGraph graph) {
    CommonTokenStream tokens = new CommonTokenStream(new DotLexer(ParserGuard.characters(text)));
    DotParser parser = new DotParser(tokens);
    Set<Integer> values =
        Set.of(
            DotParser.RULE_vertex,
            DotParser.RULE_attribute,
            DotParser.RULE_defaults,
            DotParser.RULE_body);
    new ParserGuard(graph, "DOT", DotParser.RULE_body, values).attachTo(parser);
    List<GraphContext> graphs = parser.file().graph();
    noteSplitWords(tokens.getTokens(), graph);
    new DotReader(graph, graphs.get(0)).fill();
    graphs.stream().skip(1).forEach(other -> graph.skipGraph(other.getStart().getLine()));
  }

  /** Without quotes, Graphviz reads 10.0.0.1 as three vertices, and pi-1 and 2nd as two. */
  private static void noteSplitWords(List<Token> tokens, SourceGraph graph) {
    for (int at = 1; at < tokens.size(); at++) {
      Token first = tokens.get(at - 1);
      Token next = tokens.get(at);
      if (first.getStopIndex() + 1 == next.getStartIndex()
          && BARE.contains(first.getType())
          && BARE.contains(next.getType())) {
        graph
            .notes()
            .add(
                "words were split",
                first.getLine(),
                () ->
                    "read "
                        + NameHints.quote(first.getText())
                        + " and "
                        + NameHints.quote(next.getText())
                        + " as two words, as Graphviz does; if they are one name, put it in quotes");
      }
    }
  }

  private void fill() {
    run(source.body(), new Subgraph(null));
    String name = source.id() == null ? "" : DotAttributes.textOf(source.id());
    RqtGraphDetector rqt = new RqtGraphDetector();
    vertices.forEach(
        (id, vertex) -> {
          String label = vertex.attributes().label(id, name);
          graph.addVertex(id, label, vertex.line());
          rqt.add(id, label, vertex.attributes());
          if (vertex.attributes().hidesVertex()) {
            graph.keep("invisible vertex", id, vertex.line());
          }
        });
    for (DotEdge edge : edges) {
      if (edge.attributes().hidesEdge()) {
        graph.dropInvisible(edge.tail(), edge.head(), edge.line());
      } else {
        graph.addArc(edge.tail(), edge.head(), edge.line());
      }
    }
    if (source.DIGRAPH() != null) {
      graph.topics().addAll(rqt.topics(graph.arcs()));
    }
  }

  private void run(BodyContext body, Subgraph scope) {
    for (StatementContext statement : body.statement()) {
      DefaultsContext defaults = statement.defaults();
      if (statement.chain() != null) {
        run(statement.chain(), scope);
      } else if (defaults != null && defaults.GRAPH() == null) {
        (defaults.NODE() != null ? scope.vertexDefaults : scope.edgeDefaults)
            .set(new DotAttributes(defaults.attributes()));
      }
    }
  }

  private void run(ChainContext chain, Subgraph scope) {
    List<EndContext> ends = chain.end();
    List<Collection<String>> ids = new ArrayList<>();
    ends.forEach(end -> ids.add(idsOf(end, scope)));
    DotAttributes own = new DotAttributes(chain.attributes());
    if (ends.size() == 1 && ends.get(0).subgraph() == null) {
      ids.get(0).forEach(id -> Objects.requireNonNull(vertices.get(id)).attributes().set(own));
    }
    for (int at = 1; at < ends.size(); at++) {
      int line = ends.get(at).getStart().getLine();
      Collection<String> heads = ids.get(at);
      graph.checkEdges(edges.size() + (long) ids.get(at - 1).size() * heads.size(), line);
      if (!heads.isEmpty()) {
        DotAttributes all = scope.inherited(level -> level.edgeDefaults).set(own);
        for (String tail : ids.get(at - 1)) {
          heads.forEach(
              head ->
                  edges.add(
                      new DotEdge(
                          tail,
                          head,
                          source.STRICT() == null ? all : strictEdge(tail, head, all, own),
                          line)));
        }
      }
    }
  }

  private DotAttributes strictEdge(String tail, String head, DotAttributes all, DotAttributes own) {
    boolean swap = source.DIGRAPH() == null && tail.compareTo(head) > 0;
    return strictEdges
        .computeIfAbsent(
            swap ? List.of(head, tail) : List.of(tail, head),
            unused -> new DotAttributes().set(all))
        .set(own);
  }

  private Collection<String> idsOf(EndContext end, Subgraph scope) {
    SubgraphContext subgraph = end.subgraph();
    if (subgraph != null) {
      Subgraph inner =
          subgraph.id() == null
              ? new Subgraph(scope)
              : scope.children.computeIfAbsent(
                  DotAttributes.textOf(subgraph.id()), unused -> new Subgraph(scope));
      run(subgraph.body(), inner);
      return inner.members;
    }
    List<String> ids = new ArrayList<>();
    for (VertexContext vertex : end.vertex()) {
      String id = DotAttributes.textOf(vertex.id(0));
      int line = vertex.getStart().getLine();
      // Defaults apply where a vertex first appears, and not when it is mentioned again.
      vertices.computeIfAbsent(
          id, unused -> new DotVertex(scope.inherited(level -> level.vertexDefaults), line));
      if (vertices.size() > InputLimits.NODES_IN_ALL) {
        throw graph
            .at(line)
            .error("more than the limit of " + InputLimits.NODES_IN_ALL + " vertices");
      }
      scope.add(id);
      ids.add(id);
    }
    return ids;
  }
}

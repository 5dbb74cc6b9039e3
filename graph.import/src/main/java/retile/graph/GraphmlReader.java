package retile.graph;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import retile.file.NameHints;
import retile.file.Text;

/** Reads GraphML, with yEd's labels. A nested graph becomes part of the whole. */
final class GraphmlReader {
  private final SourceGraph graph;

  /** The name of each key in lower case, by its id. */
  private final Map<String, String> keyNames = new HashMap<>();

  /** Default values by the key's name. */
  private final Map<String, String> vertexDefaults = new HashMap<>();

  private boolean edgesAreInvisible;

  private GraphmlReader(SourceGraph graph) {
    this.graph = graph;
  }

  static void read(String text, SourceGraph graph) {
    XmlElement root = XmlElement.parse(text, graph);
    if (!root.name().equals("graphml")) {
      throw graph
          .at(root.line())
          .error("this XML is not GraphML: its root element is " + NameHints.quote(root.name()));
    }
    List<XmlElement> graphs = root.children("graph");
    if (graphs.isEmpty()) {
      throw graph.at(root.line()).error("not valid GraphML: there is no <graph>");
    }
    GraphmlReader reader = new GraphmlReader(graph);
    root.children("key").forEach(reader::key);
    reader.contents(graphs.get(0));
    graphs.stream().skip(1).forEach(other -> graph.skipGraph(other.line()));
  }

  private void key(XmlElement key) {
    String id = key.attribute("id");
    String name = key.attributes().getOrDefault("attr.name", id).toLowerCase(Locale.ROOT);
    keyNames.put(id, name);
    String domain = key.attributes().getOrDefault("for", "all");
    for (XmlElement value : key.children("default")) {
      if (domain.equals("node") || domain.equals("all")) {
        vertexDefaults.put(name, value.text().toString().strip());
      }
      if (name.equals("style") && (domain.equals("edge") || domain.equals("all"))) {
        edgesAreInvisible = DotAttributes.isInvisibleStyle(value.text().toString());
      }
    }
  }

  /** Reads what a graph holds, or the graph that a vertex or edge holds. */
  private void contents(XmlElement parent) {
    for (XmlElement child : parent.children()) {
      switch (child.name()) {
        case "node" -> vertex(child);
        case "edge" -> edge(child);
        case "hyperedge" -> hyperedge(child);
        case "locator" ->
            graph
                .notes()
                .add(
                    "references were not followed",
                    child.line(),
                    () -> "did not follow a reference to another file");
        default -> {}
      }
      if (Set.of("graph", "node", "edge", "hyperedge").contains(child.name())) {
        contents(child);
      }
    }
  }

  private void vertex(XmlElement node) {
    String id = required(node, "id");
    Stream<String> drawn =
        graphics(node).flatMap(GraphmlReader::drawnLabel).map(LabelMarkup::ofYed);
    Stream<String> defaults =
        Stream.of("label", "name").map(name -> vertexDefaults.getOrDefault(name, ""));
    // Graphviz's "\N", which converters copy, stands for the id.
    String label =
        Stream.of(data(node, "label"), drawn, data(node, "name"), defaults)
            .flatMap(Function.identity())
            .filter(text -> !text.isBlank() && !text.equals("\\N"))
            .findFirst()
            .orElse("");
    graph.addVertex(id, label, node.line());
    if (!node.children("graph").isEmpty()) {
      graph.keep("group", id, node.line());
    }
  }

  /** yEd writes NodeLabel. yEd Live writes Label, with its text as an attribute or an element. */
  private static Stream<String> drawnLabel(XmlElement element) {
    return switch (element.name()) {
      case "NodeLabel", "Label.Text" -> Stream.of(element.text().toString().strip());
      case "Label" -> Stream.of(element.attribute("Text"));
      default -> Stream.empty();
    };
  }

  private void edge(XmlElement edge) {
    String tail = required(edge, "source");
    String head = required(edge, "target");
    boolean invisible =
        data(edge, "style")
                .findFirst()
                .map(DotAttributes::isInvisibleStyle)
                .orElse(edgesAreInvisible)
            || graphics(edge)
                .anyMatch(
                    part ->
                        part.name().equals("LineStyle")
                            && part.attribute("hasColor").equals("false"));
    if (invisible) {
      graph.dropInvisible(tail, head, edge.line());
    } else {
      graph.addArc(tail, head, edge.line());
    }
  }

  private void hyperedge(XmlElement edge) {
    List<String> ends =
        edge.children("endpoint").stream().map(end -> required(end, "node")).toList();
    for (int tail = 0; tail < ends.size(); tail++) {
      for (int head = tail + 1; head < ends.size(); head++) {
        graph.addArc(ends.get(tail), ends.get(head), edge.line());
      }
    }
    graph
        .notes()
        .add(
            "hyperedges became links",
            edge.line(),
            () -> "linked every pair of a hyperedge's " + Text.count(ends.size(), "end"));
  }

  private Stream<String> data(XmlElement owner, String name) {
    return owner.children("data").stream()
        .filter(
            data ->
                name.equals(keyNames.getOrDefault(data.attribute("key"), data.attribute("key"))))
        .map(data -> data.text().toString().strip());
  }

  private static Stream<XmlElement> graphics(XmlElement owner) {
    return owner.children("data").stream().flatMap(XmlElement::tree);
  }

  private String required(XmlElement element, String attribute) {
    String value = element.attributes().get(attribute);
    if (value == null) {
      throw graph.at(element.line()).error("<" + element.name() + "> has no " + attribute);
    }
    return value;
  }
}

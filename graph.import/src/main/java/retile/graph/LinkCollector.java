package retile.graph;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import retile.api.model.Link;
import retile.file.InputLimits;
import retile.file.NameHints;
import retile.file.Text;

/** Turns edges and ROS topics into links: one for each pair of different vertices. */
final class LinkCollector {
  /** Many topics join the same nodes, so there may be far more pairs than links. */
  private static final long MOST_TOPIC_PAIRS = 16L * InputLimits.LINKS_IN_ALL;

  /** How many edges join two vertices, and where the first one is. */
  private record Parallels(int count, int line) {}

  private final SourceGraph graph;
  private final Map<String, String> names;
  private final Map<Link, Parallels> links = new LinkedHashMap<>();
  private final Map<String, Set<String>> publishers = new HashMap<>();
  private final Map<String, Set<String>> subscribers = new HashMap<>();
  private long topicPairs;

  private LinkCollector(SourceGraph graph, Map<String, String> names) {
    this.graph = graph;
    this.names = names;
  }

  /** Takes the name of each vertex that is not a topic, by its id. */
  static List<Link> of(SourceGraph graph, Map<String, String> names) {
    LinkCollector collector = new LinkCollector(graph, names);
    graph.arcs().forEach(collector::edge);
    graph.vertices().stream()
        .filter(vertex -> graph.topics().contains(vertex.id()))
        .forEach(collector::topic);
    collector.links.forEach(
        (link, parallels) -> {
          if (parallels.count() > 1) {
            graph
                .notes()
                .add(
                    "links were merged from parallel edges",
                    parallels.line(),
                    () ->
                        "merged "
                            + parallels.count()
                            + " edges between "
                            + NameHints.quote(link.a())
                            + " and "
                            + NameHints.quote(link.b())
                            + " into one link");
          }
        });
    return List.copyOf(collector.links.keySet());
  }

  private void edge(SourceGraph.Arc arc) {
    if (graph.topics().contains(arc.head())) {
      publishers
          .computeIfAbsent(arc.head(), unused -> new LinkedHashSet<>())
          .add(name(arc.tail(), arc));
    } else if (graph.topics().contains(arc.tail())) {
      subscribers
          .computeIfAbsent(arc.tail(), unused -> new LinkedHashSet<>())
          .add(name(arc.head(), arc));
    } else {
      join(name(arc.tail(), arc), name(arc.head(), arc), arc.line());
    }
  }

  private String name(String id, SourceGraph.Arc arc) {
    String name = names.get(id);
    if (name == null) {
      throw graph
          .at(arc.line())
          .error(
              "an edge names vertex " + NameHints.quote(id) + ", which the file does not declare");
    }
    return name;
  }

  private void topic(SourceGraph.Vertex topic) {
    Set<String> from = publishers.getOrDefault(topic.id(), Set.of());
    Set<String> to = subscribers.getOrDefault(topic.id(), Set.of());
    topicPairs += (long) from.size() * to.size();
    if (topicPairs > MOST_TOPIC_PAIRS) {
      throw graph
          .at(topic.line())
          .error("the topics join more than the limit of " + MOST_TOPIC_PAIRS + " pairs of nodes");
    }
    String name = NameHints.quote(topic.label().isEmpty() ? topic.id() : topic.label());
    graph
        .notes()
        .add(
            "topics were replaced or dropped",
            topic.line(),
            () ->
                from.isEmpty() || to.isEmpty()
                    ? "dropped topic "
                        + name
                        + ", which has no "
                        + (from.isEmpty() ? "publisher" : "subscriber")
                    : "replaced topic "
                        + name
                        + " with links from "
                        + Text.count(from.size(), "publisher")
                        + " to "
                        + Text.count(to.size(), "subscriber"));
    from.forEach(publisher -> to.forEach(subscriber -> join(publisher, subscriber, topic.line())));
  }

  private void join(String a, String b, int line) {
    if (a.equals(b)) {
      graph
          .notes()
          .add(
              "self-loops were dropped",
              line,
              () -> "dropped the self-loop at " + NameHints.quote(a));
      return;
    }
    links.merge(
        new Link(a, b),
        new Parallels(1, line),
        (first, next) -> new Parallels(first.count() + 1, first.line()));
    // In a system file a name is one value, and a link is three.
    if (names.size() + 3 * links.size() > InputLimits.VALUES - ImportedGraph.SPARE_VALUES) {
      throw graph
          .at(line)
          .error(
              "too many links: a system file has a limit of "
                  + InputLimits.VALUES
                  + " values, and each link takes 3");
    }
  }
}

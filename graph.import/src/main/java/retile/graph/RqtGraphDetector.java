package retile.graph;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Decides whether rqt_graph wrote a DOT file, and which of its vertices are topics.
 *
 * <p>A box proves nothing. rqt_graph gives topic /a the tooltip "topic:/a", a URL that spells the
 * same ("topic_3A__a"), and the id "t___a"; older releases write only the URL. Its grouped action,
 * image and tf topics have the tooltip and URL too.
 */
final class RqtGraphDetector {
  private static final Pattern TOPIC_URL = Pattern.compile("topic(?::|_3A)(.*)");
  private static final Pattern TOPIC_ID = Pattern.compile("t_[_/].*");
  private static final Pattern ROS_NAME = Pattern.compile("[\\w/~.-]{1,1000}");
  private static final Pattern SEPARATORS = Pattern.compile("[_/-]");

  private final Set<String> topics = new LinkedHashSet<>();

  /** When a filter hides a topic but not its edges, only the id is left. */
  private final Set<String> hiddenTopics = new LinkedHashSet<>();

  private int others;
  private int rosNodes;

  void add(String id, String label, DotAttributes attributes) {
    if (isTopic(id, label, attributes)) {
      topics.add(id);
    } else if (label.isEmpty() && TOPIC_ID.matcher(id).matches()) {
      hiddenTopics.add(id);
    } else {
      others++;
      rosNodes += label.startsWith("/") || id.startsWith("/") || id.startsWith("n__") ? 1 : 0;
    }
  }

  /** Returns no topics unless most other vertices are ROS nodes, and no edge joins two topics. */
  Set<String> topics(List<SourceGraph.Arc> arcs) {
    Set<String> all = new LinkedHashSet<>(topics);
    all.addAll(hiddenTopics);
    boolean fits =
        !topics.isEmpty()
            && 2 * rosNodes >= others
            && arcs.stream().noneMatch(arc -> all.contains(arc.tail()) && all.contains(arc.head()));
    return fits ? all : Set.of();
  }

  private static boolean isTopic(String id, String label, DotAttributes attributes) {
    if (!ROS_NAME.matcher(label).matches()) {
      return false;
    }
    for (String key : List.of("tooltip", "URL", "url")) {
      String value = attributes.get(key);
      Matcher url = TOPIC_URL.matcher(value);
      if (value.length() <= LabelMarkup.LONGEST && url.matches() && spells(url.group(1), label)) {
        return true;
      }
    }
    return attributes.get("shape").equals("box")
        && label.startsWith("/")
        && TOPIC_ID.matcher(id).matches()
        && spells(id.substring(1), label);
  }

  /** Releases escape a slash in different ways. */
  private static boolean spells(String escaped, String name) {
    return SEPARATORS
        .matcher(escaped)
        .replaceAll("")
        .equals(SEPARATORS.matcher(name).replaceAll(""));
  }
}

package retile.graph;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import retile.file.InputLimits;
import retile.file.NameHints;
import retile.file.SourcePosition;

/** The vertices and visible edges of a file, in its order, whatever its format. */
final class SourceGraph {
  /** A vertex. Its label is empty if it has none. */
  record Vertex(String id, String label, int line) {}

  /** An edge between two ids. */
  record Arc(String tail, String head, int line) {}

  private final String file;
  private final Map<String, Vertex> vertices = new LinkedHashMap<>();
  private final List<Arc> arcs = new ArrayList<>();
  private final Set<String> topics = new LinkedHashSet<>();
  private final ImportNotes notes;

  SourceGraph(String file, ImportNotes notes) {
    this.file = file;
    this.notes = notes;
  }

  Collection<Vertex> vertices() {
    return vertices.values();
  }

  List<Arc> arcs() {
    return arcs;
  }

  /** Returns the ids of the vertices that stand for ROS topics. */
  Set<String> topics() {
    return topics;
  }

  SourcePosition at(int line) {
    return new SourcePosition(file, line);
  }

  void addVertex(String id, String label, int line) {
    Vertex first = vertices.putIfAbsent(id, new Vertex(id, label, line));
    if (first != null) {
      throw at(line)
          .error(
              "two vertices have the id "
                  + NameHints.quote(id)
                  + " (first on line "
                  + first.line()
                  + ")");
    }
  }

  void addArc(String tail, String head, int line) {
    checkEdges(arcs.size() + 1L, line);
    arcs.add(new Arc(tail, head, line));
  }

  void dropInvisible(String tail, String head, int line) {
    notes.add(
        "invisible edges were dropped",
        line,
        () ->
            "dropped the invisible edge from "
                + NameHints.quote(tail)
                + " to "
                + NameHints.quote(head));
  }

  /** Reports a vertex that may serve only the drawing. */
  void keep(String kind, String id, int line) {
    notes.add(
        "groups or invisible vertices were kept",
        line,
        () -> "kept the " + kind + " " + NameHints.quote(id) + " as an ordinary vertex");
  }

  void skipGraph(int line) {
    notes.add("graphs were skipped", line, () -> "skipped a further graph; only the first is read");
  }

  ImportNotes notes() {
    return notes;
  }

  /** Refuses too many edges. Call it before making those that a short statement stands for. */
  void checkEdges(long edges, int line) {
    if (edges > InputLimits.LINKS_IN_ALL) {
      throw at(line).error("more than the limit of " + InputLimits.LINKS_IN_ALL + " edges");
    }
  }

  void checkNesting(int depth, int line) {
    if (depth > InputLimits.NESTING) {
      throw at(line).error("nesting is deeper than the limit of " + InputLimits.NESTING);
    }
  }

  void checkValues(int values, int line) {
    if (values > InputLimits.VALUES) {
      throw at(line).error("more than the limit of " + InputLimits.VALUES + " values");
    }
  }
}

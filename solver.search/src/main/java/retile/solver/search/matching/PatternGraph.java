package retile.solver.search.matching;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import retile.api.solver.Reach;
import retile.api.solver.Shape;
import retile.solver.search.core.SearchModel;

/**
 * A shape as a constraint graph, with the tiles that its nodes can take on an empty platform.
 *
 * <p>Two filters are those of the Glasgow subgraph solver. Nodes with k common neighbours need
 * tiles with k common neighbours. And a node's neighbours, by falling degree, need distinct
 * neighbours of its tile with at least those degrees. A third counts: the nodes within r links of a
 * node need as many tiles within r links of its tile.
 */
final class PatternGraph {
  private static final int MAX_SHARED = 4;
  private static final int MAX_FILTERED_DEGREE = 32;
  private static final int MAX_RADIUS = 12;

  /** Beyond this size the filters cost more than they save. */
  private static final int MAX_FILTERED_NODES = 512;

  final BitSet[] domains;
  final List<List<ConstraintArcs>> arcs = new ArrayList<>();

  /** For each node, those that it has a link to. */
  final int[][] linked;

  /** For each node, an earlier one that it can swap tiles with in any placement, or -1. */
  final int[] interchangeableWith;

  private final SearchModel model;
  private final int size;

  PatternGraph(SearchModel model, Shape shape, TileRelationCache relations) {
    this.model = model;
    size = shape.nodeCount();
    model.countMemory(size * (16L + model.tileCount() / Integer.SIZE + size / Integer.SIZE));
    domains = new BitSet[size];
    for (int node = 0; node < size; node++) {
      domains[node] = shape.allowed(node);
      arcs.add(new ArrayList<>());
      model.stepCounter().add(32 + model.tileCount() / Long.SIZE);
    }
    linked = members(graph(shape.edges()));
    interchangeableWith = new int[size];
    Arrays.fill(interchangeableWith, -1);
    if (shape.isOriented()) {
      addOrientation(shape);
      return;
    }
    Map<Reach, List<Shape.Edge>> edgesByReach = new LinkedHashMap<>();
    for (Shape.Edge edge : shape.edges()) {
      edgesByReach.computeIfAbsent(edge.reach(), _reach -> new ArrayList<>()).add(edge);
    }
    List<BitSet[]> graphs = new ArrayList<>();
    for (List<Shape.Edge> edges : edgesByReach.values()) {
      graphs.add(graph(edges));
    }
    if (size <= MAX_FILTERED_NODES) {
      findInterchangeable(graphs);
    }
    int next = 0;
    for (Reach reach : edgesByReach.keySet()) {
      addLinks(graphs.get(next++), reach, relations);
    }
  }

  private void addLinks(BitSet[] graph, Reach reach, TileRelationCache relations) {
    addArcs(members(graph), relations.of(reach, 0));
    TileRelation links = relations.of(reach, 0);
    // Where a tile reaches more tiles than there are nodes, counting neighbours excludes little.
    if (size > MAX_FILTERED_NODES || links.typicalDegree() > Math.max(size, MAX_FILTERED_DEGREE)) {
      return;
    }
    filterByDegrees(members(graph), links);
    filterByBalls(members(graph), links);
    for (int least = 1; least <= MAX_SHARED; least++) {
      int[][] sharing = members(sharing(graph, least));
      if (Arrays.stream(sharing).allMatch(row -> row.length == 0)) {
        return;
      }
      filterByDegrees(sharing, relations.of(reach, least));
      // Propagating the links already implies one common neighbour.
      if (least > 1) {
        addArcs(sharing, relations.of(reach, least));
      }
    }
  }

  private void addArcs(int[][] graph, TileRelation relation) {
    for (int node = 0; node < size; node++) {
      if (graph[node].length > 0) {
        arcs.get(node).add(new ConstraintArcs(relation, graph[node]));
      }
    }
  }

  /** Constrains each node's tile by the first node's tile, and the reverse. */
  private void addOrientation(Shape shape) {
    model.countMemory(2L * size * model.tileCount());
    int[][] forward = new int[size][model.tileCount()];
    int[][] backward = new int[size][model.tileCount()];
    BitSet firstTiles = domains[0];
    Arrays.setAll(domains, _node -> new BitSet());
    for (int first = firstTiles.nextSetBit(0);
        first >= 0;
        first = firstTiles.nextSetBit(first + 1)) {
      int[] tiles = shape.orientedAt(first);
      for (int node = 0; node < tiles.length; node++) {
        domains[node].set(tiles[node]);
        forward[node][first] = tiles[node];
        backward[node][tiles[node]] = first;
      }
      model.stepCounter().add(32L * size);
    }
    for (int node = 1; node < size; node++) {
      int[] there = forward[node];
      int[] back = backward[node];
      arcs.get(0)
          .add(
              new ConstraintArcs(
                  new TileRelation(model, tile -> new int[] {there[tile]}), new int[] {node}));
      arcs.get(node)
          .add(
              new ConstraintArcs(
                  new TileRelation(model, tile -> new int[] {back[tile]}), new int[] {0}));
    }
  }

  private void filterByDegrees(int[][] graph, TileRelation relation) {
    int[][] partners = new int[model.tileCount()][];
    BitSet tiles = model.problem().region();
    for (int tile = tiles.nextSetBit(0); tile >= 0; tile = tiles.nextSetBit(tile + 1)) {
      partners[tile] = relation.partners(tile);
    }
    int[][] needs = new int[size][];
    Arrays.setAll(needs, node -> degreesOf(graph[node], graph));
    for (int tile = tiles.nextSetBit(0); tile >= 0; tile = tiles.nextSetBit(tile + 1)) {
      int[] offered = degreesOf(partners[tile], partners);
      for (int node = 0; node < size; node++) {
        if (!covers(offered, needs[node])) {
          domains[node].clear(tile);
        }
      }
      model.stepCounter().add(16L * (size + offered.length));
    }
  }

  private void filterByBalls(int[][] graph, TileRelation relation) {
    int[][] needs = new int[size][];
    int[] seen = new int[Math.max(size, model.tileCount())];
    for (int node = 0; node < size; node++) {
      needs[node] = ballSizes(node, from -> graph[from], seen, -1 - node);
    }
    BitSet tiles = model.problem().region();
    for (int tile = tiles.nextSetBit(0); tile >= 0; tile = tiles.nextSetBit(tile + 1)) {
      int[] offered = ballSizes(tile, relation::partners, seen, 1 + tile);
      for (int node = 0; node < size; node++) {
        int radius = 0;
        while (radius < MAX_RADIUS && needs[node][radius] <= offered[radius]) {
          radius++;
        }
        if (radius < MAX_RADIUS) {
          domains[node].clear(tile);
        }
      }
      model.stepCounter().add((long) MAX_RADIUS * size);
    }
  }

  /** Counts the vertices within 1, 2, ... hops, as far as it takes to pass the pattern's size. */
  private int[] ballSizes(int start, IntFunction<int[]> neighbours, int[] seen, int mark) {
    int[] sizes = new int[MAX_RADIUS];
    int[] queue = new int[size];
    queue[0] = start;
    seen[start] = mark;
    int head = 0;
    int end = 1;
    for (int radius = 0; radius < MAX_RADIUS; radius++) {
      for (int ringEnd = end; head < ringEnd && end < size; head++) {
        int[] row = neighbours.apply(queue[head]);
        for (int i = 0; i < row.length && end < size; i++) {
          if (seen[row[i]] != mark) {
            seen[row[i]] = mark;
            queue[end++] = row[i];
          }
        }
        model.stepCounter().add(8 + 2L * row.length);
      }
      sizes[radius] = end;
    }
    return sizes;
  }

  private static int[] degreesOf(int[] members, int[][] graph) {
    int[] degrees = new int[members.length];
    for (int i = 0; i < members.length; i++) {
      degrees[i] = graph[members[i]].length;
    }
    Arrays.sort(degrees);
    return degrees;
  }

  private static boolean covers(int[] offered, int[] needed) {
    int spare = offered.length - needed.length;
    for (int i = 0; spare >= 0 && i < needed.length; i++) {
      if (offered[spare + i] < needed[i]) {
        return false;
      }
    }
    return spare >= 0;
  }

  private void findInterchangeable(List<BitSet[]> graphs) {
    for (int node = 1; node < size; node++) {
      for (int other = node - 1; other >= 0 && interchangeableWith[node] < 0; other--) {
        boolean alike = linked[node].length == linked[other].length;
        for (int i = 0; alike && i < graphs.size(); i++) {
          BitSet difference = (BitSet) graphs.get(i)[node].clone();
          difference.xor(graphs.get(i)[other]);
          difference.clear(node);
          difference.clear(other);
          alike = difference.isEmpty();
        }
        interchangeableWith[node] = alike && domains[node].equals(domains[other]) ? other : -1;
        model.stepCounter().add(16L * graphs.size() + 4);
      }
    }
  }

  private BitSet[] sharing(BitSet[] graph, int least) {
    BitSet[] sharing = new BitSet[size];
    int[][] neighbours = members(graph);
    for (int node = 0; node < size; node++) {
      sharing[node] = new BitSet();
      int[] paths = new int[size];
      for (int middle : neighbours[node]) {
        for (int end : neighbours[middle]) {
          if (++paths[end] == least && end != node) {
            sharing[node].set(end);
          }
        }
        model.stepCounter().add(2L * neighbours[middle].length);
      }
    }
    return sharing;
  }

  private BitSet[] graph(List<Shape.Edge> edges) {
    BitSet[] graph = new BitSet[size];
    Arrays.setAll(graph, _node -> new BitSet());
    for (Shape.Edge edge : edges) {
      graph[edge.a()].set(edge.b());
      graph[edge.b()].set(edge.a());
      model.stepCounter().add(16 + size / Long.SIZE);
    }
    return graph;
  }

  private int[][] members(BitSet[] graph) {
    int[][] members = new int[size][];
    for (int node = 0; node < size; node++) {
      members[node] = graph[node].stream().toArray();
      model.stepCounter().add(64 + 4L * members[node].length);
    }
    return members;
  }
}

package retile.allocation.check;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import retile.api.model.Link;
import retile.api.model.Platform;

/**
 * The live links of one type. It numbers only the tiles at their ends, since a large platform can
 * have thousands of small types. Not thread-safe.
 */
final class TypedGraph {
  private final Map<Integer, Integer> numbers = new HashMap<>();
  private final LiveGraph graph;

  TypedGraph(Platform platform, LiveGraph live, Set<Link> links) {
    int[] ends = new int[2 * links.size()];
    int count = 0;
    for (Link link : links) {
      int a = platform.position(link.a());
      int b = platform.position(link.b());
      if (live.linked(a, b)) {
        ends[count++] = number(a);
        ends[count++] = number(b);
      }
    }
    int[] degrees = new int[numbers.size()];
    for (int end = 0; end < count; end++) {
      degrees[ends[end]]++;
    }
    int[][] rows = new int[degrees.length][];
    for (int tile = 0; tile < rows.length; tile++) {
      rows[tile] = new int[degrees[tile]];
    }
    for (int end = 0; end < count; end++) {
      rows[ends[end]][--degrees[ends[end]]] = ends[end ^ 1];
    }
    for (int[] row : rows) {
      Arrays.sort(row);
    }
    graph = new LiveGraph(rows);
  }

  /** Returns whether a path of at most {@code maxHops} such links joins two different tiles. */
  boolean within(int from, int to, int maxHops) {
    Integer start = numbers.get(from);
    Integer goal = numbers.get(to);
    return start != null && goal != null && graph.within(start, goal, maxHops);
  }

  private int number(int tile) {
    Integer known = numbers.putIfAbsent(tile, numbers.size());
    return known != null ? known : numbers.size() - 1;
  }
}

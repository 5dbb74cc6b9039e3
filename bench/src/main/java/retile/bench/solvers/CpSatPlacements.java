package retile.bench.solvers;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import retile.api.solver.IndexedInstance;
import retile.api.solver.IndexedProblem;
import retile.api.solver.Shape;

/** Lists an instance's placements for CP-SAT, keeping only the cheapest on each set of tiles. */
final class CpSatPlacements {
  /** The tiles that a placement takes, and what it costs. */
  record CostedPlacement(BitSet tiles, int moves, long distance) {}

  private static final Comparator<CostedPlacement> CHEAPEST_FIRST =
      Comparator.comparingInt(CostedPlacement::moves).thenComparingLong(CostedPlacement::distance);

  private final IndexedProblem problem;
  private final Map<Shape, List<int[]>> byShape = new HashMap<>();

  CpSatPlacements(IndexedProblem problem) {
    this.problem = problem;
  }

  Collection<CostedPlacement> of(IndexedInstance instance) {
    Map<BitSet, CostedPlacement> cheapest = new LinkedHashMap<>();
    for (int[] placement : byShape.computeIfAbsent(instance.shape(), this::list)) {
      BitSet tiles = new BitSet();
      Arrays.stream(placement).forEach(tiles::set);
      long distance = instance.isAllocator() ? problem.distance(placement[0]) : 0;
      cheapest.merge(
          tiles,
          new CostedPlacement(tiles, instance.moves(placement), distance),
          (first, second) -> CHEAPEST_FIRST.compare(first, second) <= 0 ? first : second);
    }
    return cheapest.values();
  }

  private List<int[]> list(Shape shape) {
    if (shape.isOriented()) {
      return shape.allowed(0).stream()
          .mapToObj(shape::orientedAt)
          .filter(tiles -> tiles.length > 0)
          .toList();
    }
    List<int[]> placements = new ArrayList<>();
    extend(shape, new int[shape.nodeCount()], 0, placements);
    return placements;
  }

  private static void extend(Shape shape, int[] tiles, int node, List<int[]> placements) {
    if (node == tiles.length) {
      placements.add(tiles.clone());
      return;
    }
    BitSet candidates = shape.allowed(node);
    Arrays.stream(tiles, 0, node).forEach(candidates::clear);
    for (Shape.Edge edge : shape.edges()) {
      if (edge.b() == node) {
        BitSet reachable = new BitSet();
        Arrays.stream(edge.reach().from(tiles[edge.a()])).forEach(reachable::set);
        candidates.and(reachable);
      }
    }
    for (int tile : candidates.stream().toArray()) {
      tiles[node] = tile;
      extend(shape, tiles, node + 1, placements);
    }
  }
}

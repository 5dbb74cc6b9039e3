package retile.allocation.reduce;

import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import retile.api.solver.IndexedInstance;
import retile.api.solver.IndexedProblem;

/**
 * Makes the variable of an instance whose placements are listed. Placements on the same tiles look
 * alike to all other instances, so only the best of them can be in the best plan.
 */
final class InstanceVariables {
  private static final Comparator<PlacementChoice> BY_TILES =
      (left, right) -> Arrays.compare(left.tiles(), right.tiles());

  private final Map<IntBuffer, Integer> symmetryClasses = new HashMap<>();
  private final Map<List<Integer>, VariableTemplate> templates = new HashMap<>();
  private final IndexedProblem problem;
  private final StepCounter stepCounter;

  /**
   * The variable of an instance that keeps no node on its previous tile, and the least distance,
   * which is subtracted from each choice.
   */
  private record VariableTemplate(
      DecisionVariable variable, long leastDistance, List<List<int[]>> footprints) {}

  InstanceVariables(IndexedProblem problem, StepCounter stepCounter) {
    this.problem = problem;
    this.stepCounter = stepCounter;
  }

  /**
   * Returns an instance's variable, with moves counted from {@code previous} unless it is empty.
   */
  DecisionVariable of(int index, int[] previous, List<List<int[]>> footprints) {
    IndexedInstance instance = problem.instances().get(index);
    List<Integer> key =
        List.of(
            instance.shape().index(),
            instance.spreadGroup(),
            instance.isAllocator() ? 1 : 0,
            previous.length);
    VariableTemplate template = templates.get(key);
    if (template == null) {
      template = template(instance, previous.length, footprints);
      templates.put(key, template);
    }
    DecisionVariable shared = template.variable();
    PlacementChoice[] choices = shared.choices();
    if (previous.length > 0) {
      choices = shared.shareable().clone();
      for (int footprint = 0; footprint < choices.length; footprint++) {
        choices[footprint] = keeping(instance, previous, choices[footprint], template);
      }
      Arrays.sort(choices, BY_TILES);
    }
    return new DecisionVariable(
        DecisionVariable.Scope.INSTANCE,
        index,
        shared.symmetryClass(),
        shared.values(),
        choices,
        shared.shareable());
  }

  /** Returns the tiles, followed by a number for each zone if the instance is spread. */
  int[] resources(IndexedInstance instance, int[] tiles) {
    if (instance.spreadGroup() == IndexedInstance.NOT_SPREAD) {
      return tiles;
    }
    BitSet zones = new BitSet();
    for (int tile : tiles) {
      for (int zone : problem.zonesOf(tile)) {
        zones.set(zone);
      }
    }
    int[] resources = Arrays.copyOf(tiles, tiles.length + zones.cardinality());
    int next = tiles.length;
    for (int zone = zones.nextSetBit(0); zone >= 0; zone = zones.nextSetBit(zone + 1)) {
      resources[next++] = problem.tileCount() + instance.spreadGroup() * problem.zoneCount() + zone;
    }
    stepCounter.add(4L * resources.length);
    return resources;
  }

  private VariableTemplate template(
      IndexedInstance instance, int moves, List<List<int[]>> footprints) {
    List<List<int[]>> sorted = new ArrayList<>();
    long least = Long.MAX_VALUE;
    for (List<int[]> orders : footprints) {
      List<int[]> bestFirst = new ArrayList<>(orders);
      stepCounter.add(orders.size() * (instance.isAllocator() ? problem.tileCount() : 32L));
      bestFirst.sort(
          (left, right) -> {
            int farther = Long.compare(distance(instance, left), distance(instance, right));
            return farther != 0 ? farther : Arrays.compare(left, right);
          });
      least = Math.min(least, distance(instance, bestFirst.get(0)));
      sorted.add(bestFirst);
    }
    sorted.sort((left, right) -> Arrays.compare(left.get(0), right.get(0)));
    PlacementChoice[] shareable = new PlacementChoice[sorted.size()];
    int[] values = new int[shareable.length];
    // Shapes with different rules often end in the same choices, and are then of one symmetry
    // class.
    IntBuffer key = IntBuffer.allocate(4 + shareable.length * instance.shape().nodeCount());
    key.put(instance.shape().nodeCount()).put(moves);
    key.put(instance.spreadGroup()).put(instance.isAllocator() ? 1 : 0);
    for (int value = 0; value < shareable.length; value++) {
      int[] tiles = sorted.get(value).get(0);
      long distance = distance(instance, tiles) - least;
      shareable[value] =
          new PlacementChoice(tiles, resources(instance, tiles), moves, distance, value, true);
      values[value] = value;
      key.put(tiles);
      stepCounter.add(4L * tiles.length);
    }
    symmetryClasses.putIfAbsent(key.flip(), symmetryClasses.size());
    int symmetryClass = Objects.requireNonNull(symmetryClasses.get(key));
    return new VariableTemplate(
        new DecisionVariable(
            DecisionVariable.Scope.INSTANCE, -1, symmetryClass, values, shareable, shareable),
        least,
        sorted);
  }

  /** Returns the choice on the same tiles that moves fewest nodes. */
  private PlacementChoice keeping(
      IndexedInstance instance,
      int[] previous,
      PlacementChoice shareable,
      VariableTemplate template) {
    PlacementChoice best = shareable;
    for (int[] tiles : template.footprints().get(shareable.footprint())) {
      int moves = 0;
      for (int node = 0; node < tiles.length; node++) {
        moves += tiles[node] == previous[node] ? 0 : 1;
      }
      if (moves < best.moves()) {
        long distance = distance(instance, tiles) - template.leastDistance();
        best =
            new PlacementChoice(
                tiles, shareable.resources(), moves, distance, shareable.footprint(), false);
      }
      stepCounter.add(tiles.length);
    }
    return best;
  }

  private long distance(IndexedInstance instance, int[] tiles) {
    return instance.isAllocator() ? problem.distance(tiles[0]) : 0;
  }
}

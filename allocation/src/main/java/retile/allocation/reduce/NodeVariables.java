package retile.allocation.reduce;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import retile.api.solver.IndexedInstance;
import retile.api.solver.IndexedProblem;

/**
 * Makes the variables and binary constraints of instances that are placed node by node, for one
 * reduced problem.
 */
final class NodeVariables {
  private static final int[] NOTHING = {};
  private static final PlacementChoice[] NO_CHOICES = {};

  private final Map<Integer, PlacementChoice[]> shareableByMoves = new HashMap<>();
  private final Map<List<Integer>, Integer> symmetryClasses = new HashMap<>();
  private final Map<Integer, List<List<Integer>>> spreadGroups = new LinkedHashMap<>();
  private final IndexedProblem problem;
  private final StepCounter stepCounter;
  private final List<DecisionVariable> variables;
  private final List<BinaryConstraint> constraints;

  NodeVariables(
      IndexedProblem problem,
      StepCounter stepCounter,
      List<DecisionVariable> variables,
      List<BinaryConstraint> constraints) {
    this.problem = problem;
    this.stepCounter = stepCounter;
    this.variables = variables;
    this.constraints = constraints;
  }

  /** Adds an instance, with moves counted from {@code previous} unless it is empty. */
  void add(int index, int[] previous, ShapeGraph pattern) {
    IndexedInstance instance = problem.instances().get(index);
    int first = variables.size();
    List<Integer> added = new ArrayList<>();
    for (int node = 0; node < pattern.nodeCount(); node++) {
      int[] tiles = pattern.tiles(node);
      PlacementChoice[] choices = shareable(previous.length == 0 ? 0 : 1).clone();
      if (previous.length > 0 && previous[node] != IndexedInstance.GONE) {
        int[] kept = {previous[node]};
        choices[kept[0]] = new PlacementChoice(kept, kept, 0, 0, kept[0], false);
      }
      if (node == 0 && instance.isAllocator()) {
        addDistances(choices, tiles);
      }
      int symmetryClass = node == 0 && previous.length == 0 ? symmetryClassOfNew(instance) : -1;
      added.add(variables.size());
      variables.add(
          new DecisionVariable(
              DecisionVariable.Scope.NODE, index, symmetryClass, tiles, choices, NO_CHOICES));
      for (ShapeGraph.Arc arc : pattern.arcs(node)) {
        constraints.add(new BinaryConstraint(first + node, first + arc.other(), arc.reach()));
      }
      stepCounter.add(choices.length + 4L * pattern.arcs(node).size());
    }
    if (instance.spreadGroup() != IndexedInstance.NOT_SPREAD) {
      spreadGroups.computeIfAbsent(instance.spreadGroup(), group -> new ArrayList<>()).add(added);
    }
  }

  /** Gives each zone an owner among the replicas of each spread application. Call it last. */
  void addZones(int maxConstraints) {
    for (List<List<Integer>> replicas : spreadGroups.values()) {
      long count = (long) problem.zoneCount() * replicas.size() * replicas.get(0).size();
      if (constraints.size() + count > maxConstraints) {
        throw new SolveAbortedException("too many nodes must keep out of too many zones");
      }
      for (int zone = 0; zone < problem.zoneCount() && replicas.size() > 1; zone++) {
        addOwner(zone, replicas);
      }
    }
  }

  private void addOwner(int zone, List<List<Integer>> replicas) {
    int[] values = new int[replicas.size()];
    PlacementChoice[] choices = new PlacementChoice[values.length];
    for (int replica = 0; replica < values.length; replica++) {
      values[replica] = replica;
      choices[replica] = new PlacementChoice(NOTHING, NOTHING, 0, 0, replica, true);
      int[] owner = {replica};
      int[] @Nullable [] supports = new int[problem.tileCount()][];
      for (int tile = 0; tile < supports.length; tile++) {
        if (Arrays.binarySearch(problem.zonesOf(tile), zone) >= 0) {
          supports[tile] = owner;
        }
      }
      for (int node : replicas.get(replica)) {
        constraints.add(new BinaryConstraint(node, variables.size(), supports));
      }
      stepCounter.add(8L * supports.length);
    }
    variables.add(
        new DecisionVariable(DecisionVariable.Scope.ZONE, -1, -1, values, choices, NO_CHOICES));
  }

  private PlacementChoice[] shareable(int moves) {
    PlacementChoice[] choices = shareableByMoves.get(moves);
    if (choices == null) {
      choices = new PlacementChoice[problem.tileCount()];
      for (int tile = 0; tile < choices.length; tile++) {
        int[] tiles = {tile};
        choices[tile] = new PlacementChoice(tiles, tiles, moves, 0, tile, true);
      }
      shareableByMoves.put(moves, choices);
    }
    return choices;
  }

  private void addDistances(PlacementChoice[] choices, int[] tiles) {
    long least = Long.MAX_VALUE;
    for (int tile : tiles) {
      least = Math.min(least, problem.distance(tile));
      stepCounter.add(problem.tileCount());
    }
    for (int tile : tiles) {
      PlacementChoice bare = choices[tile];
      long distance = problem.distance(tile) - least;
      choices[tile] =
          new PlacementChoice(
              bare.tiles(), bare.resources(), bare.moves(), distance, tile, bare.shareable());
    }
  }

  /**
   * New instances with equal rules can swap placements, so their first nodes share a symmetry
   * class.
   */
  private int symmetryClassOfNew(IndexedInstance instance) {
    List<Integer> key =
        List.of(instance.shape().index(), instance.spreadGroup(), instance.isAllocator() ? 1 : 0);
    symmetryClasses.putIfAbsent(key, symmetryClasses.size());
    // Numbered down from the top, so as not to collide with the classes of whole instances.
    return Integer.MAX_VALUE - Objects.requireNonNull(symmetryClasses.get(key));
  }
}

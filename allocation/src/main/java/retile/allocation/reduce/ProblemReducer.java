package retile.allocation.reduce;

import static retile.allocation.reduce.SolveAbortedException.requireSmall;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import retile.api.solver.IndexedInstance;
import retile.api.solver.IndexedProblem;
import retile.api.solver.Shape;

/** Turns sets of instances into reduced problems, for one solve. Not thread-safe. */
public final class ProblemReducer {
  /** These keep a model within a heap of about 256 MB. */
  private static final long MAX_VALUES = 1_000_000;

  private static final int MAX_CONSTRAINTS = 50_000;
  private static final int MAX_RESOURCES = 200_000;
  private static final int[] NEW = {};

  private final Map<Integer, ShapeGraph> patterns = new HashMap<>();
  private final Map<Integer, Optional<List<List<int[]>>>> listings = new HashMap<>();
  private final Map<Integer, Optional<DecisionVariable>> instanceVariables = new HashMap<>();
  private final IndexedProblem problem;
  private final StepCounter stepCounter;
  private final int maxListedNodes;
  private final ReachCache reaches;
  private final InstanceVariables instanceFactory;
  private final int resourceCount;
  private long listedCount;

  /**
   * Prepares to reduce a problem.
   *
   * @param maxListedNodes larger instances go node by node, unless oriented. So do smaller ones
   *     that turn out to have too many placements.
   */
  public ProblemReducer(IndexedProblem problem, StepCounter stepCounter, int maxListedNodes) {
    this.problem = problem;
    this.stepCounter = stepCounter;
    this.maxListedNodes = maxListedNodes;
    reaches = new ReachCache(problem, stepCounter);
    instanceFactory = new InstanceVariables(problem, stepCounter);
    long groups = 0;
    for (IndexedInstance instance : problem.instances()) {
      groups = Math.max(groups, instance.spreadGroup() + 1);
    }
    long resources = problem.tileCount() + groups * problem.zoneCount();
    requireSmall(resources <= MAX_RESOURCES);
    resourceCount = (int) resources;
  }

  /** Returns the problem of running exactly these instances. */
  public ReducedProblem reduced(BitSet running) {
    return build(running, true);
  }

  /**
   * Returns the problem of running these instances as if all were new. It has a solution exactly
   * when {@link #reduced} has one. Its symmetry classes are larger, so it is quicker to prove
   * infeasible.
   */
  public ReducedProblem reducedAsNew(BitSet running) {
    return build(running, false);
  }

  private ReducedProblem build(BitSet running, boolean countMoves) {
    List<DecisionVariable> variables = new ArrayList<>();
    List<BinaryConstraint> constraints = new ArrayList<>();
    NodeVariables nodes = new NodeVariables(problem, stepCounter, variables, constraints);
    long values = 0;
    for (int index = running.nextSetBit(0); index >= 0; index = running.nextSetBit(index + 1)) {
      IndexedInstance instance = problem.instances().get(index);
      Optional<List<List<int[]>>> listed = listing(instance.shape());
      values +=
          listed.isPresent()
              ? listed.get().size()
              : (long) instance.shape().nodeCount() * problem.tileCount();
      requireSmall(values <= MAX_VALUES && constraints.size() <= MAX_CONSTRAINTS);
      if (listed.isEmpty()) {
        nodes.add(index, countMoves ? instance.previous() : NEW, pattern(instance.shape()));
      } else {
        variables.add(
            countMoves
                ? instanceVariable(index).orElseThrow()
                : instanceFactory.of(index, NEW, listed.get()));
      }
      stepCounter.add(64);
    }
    nodes.addZones(MAX_CONSTRAINTS);
    return new ReducedProblem(variables, constraints, resourceCount, problem.instances().size());
  }

  /** Returns the one variable of an instance, unless it is placed node by node. */
  Optional<DecisionVariable> instanceVariable(int index) {
    return instanceVariables.computeIfAbsent(index, this::makeInstanceVariable);
  }

  /** Returns the tiles and zones that an instance on these tiles uses exclusively. */
  int[] resources(int index, int[] tiles) {
    return instanceFactory.resources(problem.instances().get(index), tiles);
  }

  private Optional<DecisionVariable> makeInstanceVariable(int index) {
    IndexedInstance instance = problem.instances().get(index);
    Optional<List<List<int[]>>> listed = listing(instance.shape());
    listedCount += listed.map(List::size).orElse(0);
    requireSmall(listedCount <= 4 * MAX_VALUES);
    return listed.map(footprints -> instanceFactory.of(index, instance.previous(), footprints));
  }

  private Optional<List<List<int[]>>> listing(Shape shape) {
    return listings.computeIfAbsent(shape.index(), index -> list(shape));
  }

  private Optional<List<List<int[]>>> list(Shape shape) {
    if (shape.isOriented()) {
      return Optional.of(PlacementEnumerator.oriented(shape, problem.tileCount(), stepCounter));
    }
    return shape.nodeCount() <= maxListedNodes
        ? PlacementEnumerator.of(pattern(shape), problem.tileCount(), stepCounter)
        : Optional.empty();
  }

  private ShapeGraph pattern(Shape shape) {
    requireSmall((long) shape.nodeCount() * problem.tileCount() <= MAX_VALUES);
    return patterns.computeIfAbsent(
        shape.index(), index -> new ShapeGraph(shape, reaches, stepCounter));
  }
}

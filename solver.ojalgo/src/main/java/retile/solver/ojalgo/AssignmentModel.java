package retile.solver.ojalgo;

import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import retile.allocation.reduce.CostCriterion;
import retile.allocation.reduce.OptimisationModel;
import retile.allocation.reduce.SharedPacking;
import retile.allocation.reduce.StepCounter;

/**
 * Answers the optimiser's requests on a packing problem. It keeps only the limits and each item's
 * tiles, and builds a program anew for each request: the less is open, the stronger are its cuts.
 */
final class AssignmentModel implements OptimisationModel {
  private static final int QUICK_FAILURES = 200;
  private static final int[] NONE = {};

  private final SharedPacking packing;
  private final StepCounter stepCounter;
  private final Map<CostCriterion, Long> limits = new EnumMap<>(CostCriterion.class);
  private final double[] weights;
  private final long stepsPerCell;
  private AssignmentColumns columns;
  private CostCriterion objective = CostCriterion.MOVES;
  private boolean exhausted;

  /**
   * Takes the {@linkplain BranchingRule#stepsPerCell steps} that a search spends before a
   * relaxation.
   */
  AssignmentModel(SharedPacking packing, long stepsPerCell, StepCounter stepCounter) {
    this.stepsPerCell = stepsPerCell;
    this.packing = packing;
    this.stepCounter = stepCounter;
    weights = new double[packing.items().size()];
    int[][] domains = new int[weights.length][];
    for (int item = 0; item < domains.length; item++) {
      domains[item] = packing.items().get(item).tiles();
    }
    columns = new AssignmentColumns(packing, domains, stepCounter);
  }

  /** Returns a tile for each item, or nothing if they do not fit. */
  Optional<int[]> find() {
    return search(limits).find().map(this::tiles);
  }

  @Override
  public long quickFailures() {
    return QUICK_FAILURES;
  }

  @Override
  public void setObjective(CostCriterion... costs) {
    objective = costs[0];
  }

  @Override
  public long lowerBound() {
    if (objective == CostCriterion.CROWDING) {
      return new CrowdingLevels(packing, columns, stepCounter).least();
    }
    long sum = 0;
    for (int item = 0; item < weights.length; item++) {
      long least = Long.MAX_VALUE;
      for (int tile : columns.tiles(item)) {
        least = Math.min(least, packing.cost(objective, item, tile));
      }
      sum += least;
      stepCounter.add(8L * columns.tiles(item).length);
    }
    return sum;
  }

  @Override
  public Optional<int[]> findAtMost(CostCriterion cost, long most, long failures) {
    exhausted = true;
    if (most < 0) {
      return Optional.empty();
    }
    Map<CostCriterion, Long> tighter = new EnumMap<>(limits);
    tighter.put(cost, most);
    BranchAndBound search = search(tighter);
    Optional<int[]> found = search.findWithin(failures).map(this::tiles);
    exhausted = search.wasExhausted();
    return found;
  }

  @Override
  public boolean wasExhausted() {
    return exhausted;
  }

  @Override
  public void limit(CostCriterion cost, long most) {
    limits.put(cost, most);
    keepPossible(search(limits));
  }

  /** Tries the tiles in order. What is refuted on the way stays refuted, for equal items too. */
  @Override
  public void fixToSmallest(int item, int known, Consumer<int[]> better) {
    if (columns.tiles(item).length == 1) {
      return;
    }
    BranchAndBound search = search(limits);
    int column = columns.first(item);
    for (; columns.tileOf(column) < known; column++) {
      if (search.isPossible(column)) {
        Optional<BitSet> found = search.findWith(new int[] {column}, NONE);
        if (found.isPresent()) {
          better.accept(tiles(found.get()));
          break;
        }
        search.refute(column);
      }
    }
    search.fix(new int[] {column}, NONE);
    keepPossible(search);
  }

  private BranchAndBound search(Map<CostCriterion, Long> within) {
    AssignmentProgram program = new AssignmentProgram(packing, columns, within, stepCounter);
    BranchAndBound search =
        new BranchAndBound(
            program.program(),
            new OjalgoSimplex(),
            bounds ->
                new AssignmentBranching(
                    program, bounds, within.keySet(), weights, stepsPerCell, stepCounter),
            stepCounter);
    search.setObjective(program.costRows());
    return search;
  }

  private void keepPossible(BranchAndBound search) {
    int[][] domains = new int[weights.length][];
    for (int item = 0; item < domains.length; item++) {
      int[] tiles = columns.tiles(item).clone();
      int count = 0;
      for (int at = 0; at < tiles.length; at++) {
        if (search.isPossible(columns.first(item) + at)) {
          tiles[count++] = tiles[at];
        }
      }
      domains[item] = Arrays.copyOf(tiles, count);
    }
    columns = new AssignmentColumns(packing, domains, stepCounter);
  }

  private int[] tiles(BitSet ones) {
    int[] tiles = new int[weights.length];
    for (int item = 0; item < tiles.length; item++) {
      tiles[item] = columns.tileOf(ones.nextSetBit(columns.first(item)));
    }
    return tiles;
  }
}

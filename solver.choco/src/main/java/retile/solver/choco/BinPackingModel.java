package retile.solver.choco;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.chocosolver.solver.Cause;
import org.chocosolver.solver.Model;
import org.chocosolver.solver.SettingsBuilder;
import org.chocosolver.solver.constraints.Constraint;
import org.chocosolver.solver.exception.ContradictionException;
import org.chocosolver.solver.variables.IntVar;
import retile.allocation.reduce.BinaryConstraint;
import retile.allocation.reduce.CostCriterion;
import retile.allocation.reduce.OptimisationModel;
import retile.allocation.reduce.SeparationRule;
import retile.allocation.reduce.SharedItem;
import retile.allocation.reduce.SharedPacking;
import retile.allocation.reduce.StepCounter;
import retile.api.solver.Budget;

/**
 * A packing problem as a Choco model: a variable for each item's tile, and for each tile's loads.
 */
final class BinPackingModel implements OptimisationModel {
  private static final int QUICK_FAILURES = 200;

  /** Choco's global constraints cannot be interrupted, so they are kept to a few milliseconds. */
  private static final int MAX_GLOBAL_VALUES = 10_000;

  private final Model model;
  private final SharedPacking packing;
  private final StepCounter stepCounter;
  private final IntVar[] tiles;
  private final IntVar[] counts;
  private final DomainSnapshot contents;
  private final Map<CostCriterion, IntVar> costs = new EnumMap<>(CostCriterion.class);
  private final ItemBranching branching;
  private final RepeatedSearch search;
  private CostCriterion objective = CostCriterion.MOVES;

  BinPackingModel(SharedPacking packing, StepCounter stepCounter) {
    this.packing = packing;
    this.stepCounter = stepCounter;
    stepCounter.poll();
    model = new Model("packing", SettingsBuilder.prod());
    tiles = new IntVar[packing.items().size()];
    for (int item = 0; item < tiles.length; item++) {
      int[] values = packing.items().get(item).tiles();
      stepCounter.add(200 + 16L * values.length);
      tiles[item] = model.intVar("tile", values.clone());
    }
    counts = new IntVar[packing.tileCount()];
    int nodes = packing.nodeCount();
    for (int tile = 0; tile < counts.length; tile++) {
      stepCounter.add(200);
      counts[tile] = model.intVar("count", 0, nodes, true);
    }
    model.sum(counts, "=", nodes).post();
    contents = new DomainSnapshot(packing, tiles, stepCounter);
    model.post(
        new Constraint("capacity", new CapacityPropagator(packing, tiles, counts, contents)));
    for (BinaryConstraint link : packing.links()) {
      stepCounter.add(200);
      model.post(new Constraint("link", new ArcConsistencyPropagator(tiles, link, stepCounter)));
    }
    packing.separations().forEach(this::postSeparation);
    if ((long) tiles.length * counts.length * packing.resourceCount() <= MAX_GLOBAL_VALUES) {
      for (int resource = 0; resource < packing.resourceCount(); resource++) {
        postBinPacking(resource);
      }
    }
    branching = new ItemBranching(packing, tiles, contents, stepCounter);
    model.getSolver().setSearch(branching);
    model.getSolver().plugMonitor(branching);
    search = new RepeatedSearch(model, tiles, stepCounter);
    stepCounter.poll();
  }

  /** Solves a tiny model, to load Choco's classes. */
  static void loadClasses() {
    int[] all = {0, 1, 2};
    int[][] own = {{0}, {1}, {2}};
    SharedItem item = new SharedItem(0, new int[] {0}, new long[] {2}, all, new int[] {0}, false);
    SeparationRule apart = new SeparationRule(List.of(own), own, own);
    SharedPacking packing =
        new SharedPacking(
            List.of(item, item, item, item),
            List.of(),
            List.of(apart),
            new long[][] {{5}, {5}, {3}},
            new long[3],
            1);
    BinPackingModel tiny =
        new BinPackingModel(packing, new StepCounter(Budget.of(Duration.ofMinutes(1))));
    for (CostCriterion cost : CostCriterion.values()) {
      tiny.findAtMost(cost, 2, UNLIMITED);
    }
  }

  /** Returns a tile for each item, or nothing if they do not fit. */
  Optional<int[]> find() {
    return search.find(UNLIMITED);
  }

  @Override
  public long quickFailures() {
    return QUICK_FAILURES;
  }

  @Override
  public void setObjective(CostCriterion... limited) {
    objective = limited[0];
  }

  @Override
  public long lowerBound() {
    return cost(objective).getLB();
  }

  @Override
  public Optional<int[]> findAtMost(CostCriterion cost, long most, long failures) {
    return search.findAtMost(cost(cost), (int) most, failures);
  }

  @Override
  public boolean wasExhausted() {
    return search.wasExhausted();
  }

  @Override
  public void limit(CostCriterion cost, long most) {
    search.require(model.arithm(cost(cost), "<=", (int) most));
  }

  /** Tries the tiles in order. What is refuted on the way stays refuted, for equal items too. */
  @Override
  public void fixToSmallest(int item, int known, Consumer<int[]> better) {
    IntVar tile = tiles[item];
    try {
      while (tile.getLB() < known && !tile.isInstantiated()) {
        int first = tile.getLB();
        Optional<int[]> found = search.findAtMost(tile, first, UNLIMITED);
        search.propagateAtRoot();
        if (found.isPresent()) {
          better.accept(found.get());
          break;
        }
        if (tile.getLB() == first) {
          branching.refute(item, first, Cause.Null);
        }
        search.propagateAtRoot();
      }
      tile.instantiateTo(tile.getLB(), Cause.Null);
    } catch (ContradictionException contradiction) {
      throw new IllegalStateException("a valid plan is equal to a refuted one", contradiction);
    }
    search.propagateAtRoot();
  }

  private void postSeparation(SeparationRule rule) {
    model.post(new Constraint("separation", new SeparationPropagator(tiles, rule, stepCounter)));
    stepCounter.add(200L * rule.instances().size() + counts.length);
    if (rule.instances().size() < 3
        || (long) rule.instances().size() * counts.length > MAX_GLOBAL_VALUES) {
      return;
    }
    // This is implied, but matching sees when the instances have too few tiles or zones.
    int[] firstSets = new int[counts.length];
    boolean byTile = true;
    for (int tile = 0; tile < firstSets.length; tile++) {
      firstSets[tile] = rule.setsOf()[tile].length == 0 ? -1 : rule.setsOf()[tile][0];
      byTile &= firstSets[tile] == tile;
    }
    IntVar[] sets = new IntVar[rule.instances().size()];
    for (int index = 0; index < sets.length; index++) {
      IntVar tile = tiles[rule.instances().get(index)[0]];
      sets[index] = byTile ? tile : setOf(tile, firstSets, rule.tilesOf().length + index);
    }
    model.allDifferent(sets, sets.length > 3 || !byTile ? "AC" : "BC").post();
  }

  /** Returns a variable for the first set of a tile, with a value of its own if there is none. */
  private IntVar setOf(IntVar tile, int[] firstSets, int none) {
    int[] sets = firstSets.clone();
    for (int at = 0; at < sets.length; at++) {
      sets[at] = sets[at] < 0 ? none : sets[at];
    }
    IntVar set = model.intVar("set", 0, none, false);
    model.element(set, sets, tile).post();
    stepCounter.add(16L * (sets.length + none));
    return set;
  }

  /** Large amounts are rounded down here; {@link CapacityPropagator} has the exact ones. */
  private void postBinPacking(int resource) {
    long unit = packing.coarseUnit(resource);
    List<IntVar> items = new ArrayList<>();
    int[] sizes = new int[tiles.length];
    for (int item = 0; item < tiles.length; item++) {
      int size = (int) (packing.items().get(item).need()[resource] / unit);
      if (size > 0) {
        sizes[items.size()] = size;
        items.add(tiles[item]);
      }
    }
    if (items.size() > 1) {
      IntVar[] loads = new IntVar[counts.length];
      for (int tile = 0; tile < loads.length; tile++) {
        loads[tile] =
            model.intVar("load", 0, (int) (packing.capacities()[tile][resource] / unit), true);
      }
      model
          .binPacking(items.toArray(new IntVar[0]), Arrays.copyOf(sizes, items.size()), loads, 0)
          .post();
      stepCounter.add(64L * items.size() * loads.length);
    }
  }

  /** Returns the variable of a cost, which joins the model when it is first needed. */
  private IntVar cost(CostCriterion cost) {
    IntVar total = costs.get(cost);
    if (total == null) {
      total =
          switch (cost) {
            case MOVES -> postMoves();
            case DISTANCE -> postDistance();
            case CROWDING -> postCrowding();
          };
      costs.put(cost, total);
      branching.consider(cost);
      search.propagateAtRoot();
    }
    return total;
  }

  private IntVar postMoves() {
    int most = 0;
    for (SharedItem item : packing.items()) {
      most += item.previous().length;
    }
    IntVar total = model.intVar("moves", 0, most, true);
    if (most > 0) {
      MovesPropagator moves = new MovesPropagator(packing, tiles, total, contents);
      model.post(new Constraint("moves", moves));
      branching.follow(moves);
    }
    return total;
  }

  private IntVar postDistance() {
    List<IntVar> allocators = new ArrayList<>();
    for (int item = 0; item < tiles.length; item++) {
      if (packing.items().get(item).paysDistance()) {
        allocators.add(tiles[item]);
      }
    }
    long most = 0;
    for (long distance : packing.distances()) {
      most = Math.max(most, distance * allocators.size());
    }
    IntVar total = ConstraintModel.costVariable(model, CostCriterion.DISTANCE, most);
    if (most > 0) {
      model.post(
          new Constraint(
              "distance",
              new DistancePropagator(
                  allocators.toArray(new IntVar[0]), packing.distances(), total, stepCounter)));
    }
    return total;
  }

  private IntVar postCrowding() {
    int nodes = packing.nodeCount();
    IntVar total =
        ConstraintModel.costVariable(model, CostCriterion.CROWDING, SharedPacking.pairs(nodes));
    model.post(
        new Constraint("crowding", new CrowdingPropagator(counts, nodes, total, stepCounter)));
    return total;
  }
}

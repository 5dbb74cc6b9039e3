package retile.solver.choco;

import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.chocosolver.solver.Model;
import org.chocosolver.solver.SettingsBuilder;
import org.chocosolver.solver.Solver;
import org.chocosolver.solver.constraints.Constraint;
import org.chocosolver.solver.exception.ContradictionException;
import org.chocosolver.solver.search.SearchState;
import org.chocosolver.solver.search.restart.GeometricalCutoff;
import org.chocosolver.solver.search.restart.Restarter;
import org.chocosolver.solver.variables.IntVar;
import retile.allocation.reduce.Abandoned;
import retile.allocation.reduce.Choice;
import retile.allocation.reduce.Cost;
import retile.allocation.reduce.Effort;
import retile.allocation.reduce.Layout;
import retile.allocation.reduce.OptimisationModel;
import retile.allocation.reduce.Piece;
import retile.allocation.reduce.Tie;
import retile.api.solver.Budget;

/** A layout as a Choco model: a variable for each piece, and one for each cost. */
final class PlacementModel implements OptimisationModel {
  private static final int QUICK_FAILURES = 200;

  /** Choco's sums and bounds are ints. */
  private static final long MAX_COST = Integer.MAX_VALUE / 2;

  /** Matching cannot be interrupted, so it is kept to graphs that take a few milliseconds. */
  private static final int MAX_MATCHED_VALUES = 70_000;

  private static final int FIRST_RESTART_FAILURES = 100;
  private static final double RESTART_GROWTH = 1.5;

  private final Model model;
  private final Layout layout;
  private final Effort effort;
  private final IntVar[] pieces;
  private final Map<Cost, IntVar> costs = new EnumMap<>(Cost.class);
  private final Branching branching;
  private boolean exhausted;

  /** Builds the model of a layout that is not {@linkplain #isPlainlyEmpty plainly empty}. */
  PlacementModel(Layout layout, Effort effort) {
    this.layout = layout;
    this.effort = effort;
    effort.poll();
    model = new Model("plan", SettingsBuilder.prod());
    pieces = new IntVar[layout.pieces().size()];
    for (int piece = 0; piece < pieces.length; piece++) {
      int[] values = layout.pieces().get(piece).values();
      effort.spend(16L * values.length);
      pieces[piece] = model.intVar("piece", values.clone());
    }
    effort.poll();
    model.post(new Constraint("no overlap", new NoOverlap(pieces, layout, effort)));
    for (Tie tie : layout.ties()) {
      effort.spend(200);
      model.post(new Constraint("tie", new Support(pieces, tie, effort)));
    }
    postDistinctNodes();
    postOrderOfEquals();
    CostBound moves = postCost(Cost.MOVES);
    branching = new Branching(pieces, layout, moves, effort);
    Solver solver = model.getSolver();
    solver.setSearch(branching);
    solver.plugMonitor(branching);
    effort.poll();
  }

  /** Solves a tiny model, to load Choco's classes. */
  static void exercise() {
    int[] tiles = {0, 1, 2};
    Choice[] choices = new Choice[tiles.length];
    for (int tile : tiles) {
      choices[tile] = new Choice(new int[] {tile}, new int[] {tile}, 0, tile, tile, true);
    }
    Piece node = new Piece(Piece.Role.NODE, 0, 0, tiles, choices, choices);
    Piece other = new Piece(Piece.Role.NODE, 0, -1, tiles, choices, choices);
    Layout layout = new Layout(List.of(node, node, other), List.of(), tiles.length, 1);
    PlacementModel tiny = new PlacementModel(layout, new Effort(Budget.of(Duration.ofMinutes(1))));
    tiny.fix(0, 0);
    tiny.findAtMost(Cost.DISTANCE, tiles.length, UNLIMITED);
  }

  /** Returns whether some piece has no value at all, which a Choco variable cannot express. */
  static boolean isPlainlyEmpty(Layout layout) {
    return layout.pieces().stream().anyMatch(piece -> piece.values().length == 0);
  }

  /** Looks for any solution, and gives up after so many failures. */
  Optional<int[]> find(long failures) {
    effort.poll();
    Solver solver = model.getSolver();
    solver.addStopCriterion(() -> solver.getFailCount() > failures);
    solver.clearRestarter();
    solver.addRestarter(
        new Restarter(
            new GeometricalCutoff(FIRST_RESTART_FAILURES, RESTART_GROWTH),
            limit -> solver.getFailCount() >= limit,
            Integer.MAX_VALUE,
            false));
    int[] values = null;
    if (solver.solve()) {
      values = new int[layout.placingCount()];
      for (int piece = 0; piece < values.length; piece++) {
        values[piece] = pieces[piece].getValue();
      }
    }
    exhausted = solver.getSearchState() == SearchState.TERMINATED;
    solver.reset();
    solver.removeAllStopCriteria();
    return Optional.ofNullable(values);
  }

  @Override
  public boolean wasExhausted() {
    return exhausted;
  }

  @Override
  public Optional<int[]> findAtMost(Cost cost, long most, long failures) {
    return findAtMost(cost(cost), (int) most, failures);
  }

  @Override
  public void fixToSmallest(int piece, int known, Consumer<int[]> better) {
    branching.ascendFirst(piece);
    Optional<int[]> found = findAtMost(pieces[piece], known - 1, UNLIMITED);
    found.ifPresent(better);
    fix(piece, found.isPresent() ? found.get()[piece] : known);
  }

  @Override
  public long quickFailures() {
    return QUICK_FAILURES;
  }

  @Override
  public void limit(Cost cost, long most) {
    model.arithm(cost(cost), "<=", (int) most).post();
    propagateForGood();
  }

  /** Gives a piece the value that it has in the best plan, from now on. */
  private void fix(int piece, int value) {
    model.arithm(pieces[piece], "=", value).post();
    propagateForGood();
  }

  /** What is removed outside a search stays removed, so later searches start from less. */
  private void propagateForGood() {
    try {
      model.getSolver().propagate();
    } catch (ContradictionException contradiction) {
      throw new IllegalStateException(
          "the model refutes a plan that is known to be valid", contradiction);
    }
  }

  private IntVar cost(Cost cost) {
    if (!costs.containsKey(cost)) {
      branching.guideBy(postCost(cost));
    }
    return Objects.requireNonNull(costs.get(cost));
  }

  private Optional<int[]> findAtMost(IntVar variable, int most, long failures) {
    if (most < variable.getLB()) {
      exhausted = true;
      return Optional.empty();
    }
    Constraint limit = model.arithm(variable, "<=", most);
    model.post(limit);
    Optional<int[]> found = find(failures);
    model.unpost(limit);
    return found;
  }

  private CostBound postCost(Cost cost) {
    long most = layout.dearest(cost, effort);
    if (most > MAX_COST) {
      throw new Abandoned("the distances are too large for the model");
    }
    IntVar total = model.intVar(cost.name(), 0, (int) most, true);
    costs.put(cost, total);
    CostBound bound = new CostBound(pieces, total, layout, cost, effort);
    model.post(new Constraint("cost", bound));
    return bound;
  }

  /** Implied by {@link NoOverlap}, but matching sees when some nodes have too few tiles. */
  private void postDistinctNodes() {
    List<IntVar> nodes = new ArrayList<>();
    long values = 0;
    for (int piece = 0; piece < pieces.length; piece++) {
      if (layout.pieces().get(piece).role() == Piece.Role.NODE) {
        nodes.add(pieces[piece]);
        values += pieces[piece].getDomainSize();
      }
    }
    if (nodes.size() > 2 && values <= MAX_MATCHED_VALUES) {
      model.allDifferent(nodes.toArray(new IntVar[0]), "AC").post();
    }
  }

  /** New instances of a kind could swap places, so in the best plan they lie in order. */
  private void postOrderOfEquals() {
    Map<Integer, List<IntVar>> kinds = new LinkedHashMap<>();
    for (int index = 0; index < pieces.length; index++) {
      Piece piece = layout.pieces().get(index);
      Choice any = piece.choices()[piece.values()[0]];
      if (piece.kind() >= 0 && any.plain() && any.moves() == 0) {
        kinds.computeIfAbsent(piece.kind(), kind -> new ArrayList<>()).add(pieces[index]);
      }
    }
    for (List<IntVar> equals : kinds.values()) {
      if (equals.size() > 1) {
        model.increasing(equals.toArray(new IntVar[0]), 1).post();
        effort.spend(200L * equals.size());
      }
    }
  }
}

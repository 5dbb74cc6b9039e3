package retile.solver.search.sharing;

import java.util.ArrayList;
import java.util.List;
import retile.api.sharing.SharedProblem;
import retile.solver.search.core.SearchIncumbent;
import retile.solver.search.core.SearchModel;

/** Finds the best plan on shared tiles, one criterion after another. */
public final class BinOptimiser {
  private static final long FIRST_STEPS = 2_000_000;

  private final BinModel model;
  private final SearchIncumbent best;
  private final BinSearch search;
  private final BinState state;

  private BinOptimiser(BinModel model, SearchIncumbent best) {
    this.model = model;
    this.best = best;
    int[][] previous = new int[model.firstEqual.length][];
    for (int instance = 0; instance < previous.length; instance++) {
      previous[instance] = model.search.previous(instance);
    }
    state = new BinState(model, best.running(), previous);
    search = new BinSearch(state);
  }

  /** Makes the incumbent the best plan. */
  public static void optimise(
      SharedProblem problem, SearchModel searchModel, SearchIncumbent best) {
    BinModel model = new BinModel(problem, searchModel);
    new BinAdmission(model, best).admit();
    if (DEBUG) System.out.print(" admit " + model.stepCounter.steps() / 1000);
    BinOptimiser optimiser = new BinOptimiser(model, best);
    for (BinCriterion criterion : BinCriterion.values()) {
      optimiser.minimise(criterion);
      if (DEBUG) System.out.print(" " + criterion + " " + model.stepCounter.steps() / 1000);
    }
    optimiser.minimiseTiles();
    if (DEBUG) System.out.print(" tiles " + model.stepCounter.steps() / 1000);
  }

  public static boolean DEBUG;

  /**
   * Closes in from both sides, and leaves the criterion limited to its least value. A tight limit
   * prunes most, so the search from below decides most problems. The one from above keeps improving
   * the plan of a solve that will run out of time.
   */
  private void minimise(BinCriterion criterion) {
    long most = criterion.of(best.plan(), model.search);
    search.domains.limit(criterion, most);
    requireKnownSolution(search.mayHaveSolution());
    long least =
        criterion == BinCriterion.MOVES && state.stayingCount == 0
            ? 0
            : search.domains.bound(criterion);
    long stride = 0;
    boolean fromBelow = true;
    for (long steps = FIRST_STEPS; least < most; ) {
      long limit = fromBelow ? Math.min(least + stride, most - 1) : most - 1;
      search.domains.limit(criterion, limit);
      BinSearch.BinOutcome outcome = search.run(steps);
      if (outcome == BinSearch.BinOutcome.FOUND) {
        best.replace(model.plan(search.solution()));
        best.report();
        most = criterion.of(best.plan(), model.search);
        stride = 0;
      } else if (outcome == BinSearch.BinOutcome.IMPOSSIBLE) {
        least = limit + 1;
        stride = criterion == BinCriterion.MOVES ? 0 : (most - least) / 2;
      } else {
        steps *= fromBelow ? 1 : 4;
        fromBelow = !fromBelow;
      }
    }
    search.domains.limit(criterion, most);
  }

  /** Fixes each item in turn on the earliest tile that still leaves a solution. */
  private void minimiseTiles() {
    for (BinItem item : model.items) {
      if (state.status[item.index] == BinState.ItemStatus.ABSENT) {
        continue;
      }
      if (state.status[item.index] == BinState.ItemStatus.STAYING) {
        state.evict(item);
      }
      state.place(item, earliestTile(item));
    }
  }

  private int earliestTile(BinItem item) {
    int known = best.tilesOf(item.instance)[item.nodes[0]];
    if (TileSets.next(state.roomFor[item.index], 0) == known) {
      return known;
    }
    requireKnownSolution(search.mayHaveSolution());
    long[] domain = search.domains.domains[item.index];
    List<Integer> earlier = new ArrayList<>();
    for (int tile = TileSets.next(domain, 0);
        tile < known;
        tile = TileSets.next(domain, tile + 1)) {
      boolean isNew = true;
      for (int other : earlier) {
        isNew = isNew && !search.symmetry().areEqual(other, tile);
      }
      if (isNew) {
        earlier.add(tile);
      }
    }
    for (int tile : earlier) {
      if (search.runWith(item, tile) == BinSearch.BinOutcome.FOUND) {
        best.replace(model.plan(search.solution()));
        return tile;
      }
    }
    return known;
  }

  private static void requireKnownSolution(boolean survives) {
    if (!survives) {
      throw new IllegalStateException("the bounds refute a plan that is known to be valid");
    }
  }
}

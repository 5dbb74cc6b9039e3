package retile.solver.search.sharing;

import org.jspecify.annotations.Nullable;
import retile.api.sharing.SharedProblem;
import retile.solver.search.core.SearchIncumbent;
import retile.solver.search.core.SearchModel;

/** Finds the best plan on shared tiles, one criterion after another. */
public final class BinOptimiser {
  private static final long FIRST_STEPS = 3_000_000;
  private static final int GROWTH_OF_STEPS = 10;

  private final BinModel model;
  private final SearchIncumbent best;
  private final BinSearch search;
  private final BinState state;
  private @Nullable TileExchanges exchanges;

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

    BinOptimiser optimiser = new BinOptimiser(model, best);
    for (BinCriterion criterion : BinCriterion.values()) {
      optimiser.minimise(criterion);
    }
    optimiser.minimiseTiles();
  }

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
    if (criterion == BinCriterion.CROWDING && least < most) {
      spread();
      best.report();
      most = criterion.of(best.plan(), model.search);
    }
    for (long steps = FIRST_STEPS; least < most; ) {
      long limit = fromBelow ? Math.min(least + stride, most - 1) : most - 1;
      search.domains.limit(criterion, limit);
      BinSearch.BinOutcome outcome = search.run(least + 1 == most ? Long.MAX_VALUE : steps);
      if (outcome == BinSearch.BinOutcome.FOUND) {
        best.replace(model.plan(search.solution()));
        best.report();
        most = criterion.of(best.plan(), model.search);
        stride = 0;
      } else if (outcome == BinSearch.BinOutcome.IMPOSSIBLE) {
        least = limit + 1;
        stride = criterion == BinCriterion.MOVES ? 0 : (most - least) / 2;
      } else {
        steps *= fromBelow ? 1 : GROWTH_OF_STEPS;
        fromBelow = !fromBelow;
      }
    }
    search.domains.limit(criterion, most);
  }

  /** Fixes each item in turn on the earliest tile that still leaves a solution. */
  private void minimiseTiles() {
    boolean mayEvict = true;
    boolean changed = true;
    for (BinItem item : model.items) {
      if (state.status[item.index] == BinState.ItemStatus.STAYING) {
        if (mayEvict && changed) {
          requireKnownSolution(search.mayHaveSolution());
          mayEvict = search.domains.evictions > 0;
          changed = false;
        }
        if (mayEvict) {
          state.evict(item);
        }
      }
      if (state.status[item.index] == BinState.ItemStatus.OPEN) {
        int tile = earliestTile(item);
        state.place(item, tile);
        changed |= state.moves(item, tile) > 0;
      }
    }
  }

  private int earliestTile(BinItem item) {
    int known = best.tilesOf(item.instance)[item.nodes[0]];
    int first = TileSets.next(state.roomFor[item.index], 0);
    if (first == known || exchange(item, first)) {
      return first;
    }
    requireKnownSolution(search.mayHaveSolution());
    long[] domain = search.domains.domains[item.index].clone();
    first = TileSets.next(domain, 0);
    for (int tile = first;
        tile < known && !state.isAtHome(item, known);
        tile = TileSets.next(domain, tile + 1)) {
      known = exchange(item, tile) ? tile : known;
    }
    while (first < known) {
      // A repair seldom has an earlier tile, so one search rules out all. A first plan mostly has.
      int last = state.stayingCount > 0 ? known - 1 : first;
      if (search.runWith(item, first, last) == BinSearch.BinOutcome.FOUND) {
        adopt(search.solution());
        exchanges = null;
        known = search.solution()[item.index];
      } else {
        first = TileSets.next(domain, last + 1);
      }
    }
    return known;
  }

  private boolean exchange(BinItem item, int tile) {
    if (exchanges == null) {
      exchanges = new TileExchanges(state, best);
    }
    boolean done = exchanges.bring(item, tile);
    if (done) {
      adopt(exchanges.tiles());
    }
    return done;
  }

  private void adopt(int[] tiles) {
    best.replace(model.plan(tiles));
  }

  private void spread() {
    TileExchanges local = new TileExchanges(state, best);
    while (local.spread()) {
      adopt(local.tiles());
    }
  }

  private static void requireKnownSolution(boolean survives) {
    if (!survives) {
      throw new IllegalStateException("the bounds refute a plan that is known to be valid");
    }
  }
}

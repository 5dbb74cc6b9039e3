package retile.solver.search.sharing;

import java.util.BitSet;
import retile.solver.search.core.SearchIncumbent;
import retile.solver.search.core.SearchModel;

/** Criterion 1 on shared tiles: admits each instance in turn if it fits with those before it. */
final class BinAdmission {
  /** How long to look for a plan near the best one before treating all instances as new. */
  private static final long NEARBY_STEPS = 20_000;

  private static final long NEARBY_STEPS_PER_CELL = 12;
  private static final int MOST_NEARBY_MOVES = 2;

  private final BinModel model;
  private final SearchIncumbent best;
  private final BitSet admitted = new BitSet();

  BinAdmission(BinModel model, SearchIncumbent best) {
    this.model = model;
    this.best = best;
  }

  void admit() {
    for (int instance = 0; instance < model.firstEqual.length; instance++) {
      admitted.set(instance);
      boolean equalWasRefused =
          model.firstEqual[instance] < instance && !admitted.get(instance - 1);
      if (!best.runs(instance) && (equalWasRefused || !tryToAdmit(instance))) {
        admitted.clear(instance);
      }
    }
  }

  private boolean tryToAdmit(int instance) {
    BinSearch search = new BinSearch(new BinState(model, admitted, best.plan()));
    BinSearch.BinOutcome outcome = BinSearch.BinOutcome.IMPOSSIBLE;
    long steps = NEARBY_STEPS + NEARBY_STEPS_PER_CELL * model.items.length * model.tileCount;
    long until = model.stepCounter.steps() + steps;
    for (int moves = 0;
        outcome == BinSearch.BinOutcome.IMPOSSIBLE && moves <= MOST_NEARBY_MOVES;
        moves++) {
      search.domains.limit(BinCriterion.MOVES, moves);
      outcome = search.run(until - model.stepCounter.steps());
    }
    if (outcome != BinSearch.BinOutcome.FOUND) {
      search.domains.limit(BinCriterion.MOVES, BinDomains.UNLIMITED);
      outcome = search.run(2 * steps);
    }
    if (outcome != BinSearch.BinOutcome.FOUND) {
      search = new BinSearch(new BinState(model, admitted, new int[model.firstEqual.length][0]));
      outcome = search.run(Long.MAX_VALUE);
    }
    if (outcome == BinSearch.BinOutcome.FOUND) {
      adopt(model.plan(search.solution()), instance);
    }
    return outcome == BinSearch.BinOutcome.FOUND;
  }

  /** Takes a plan of the admitted instances, with the later ones that can stay where they are. */
  private void adopt(int[][] plan, int last) {
    for (int later = last + 1; later < plan.length; later++) {
      plan[later] = best.tilesOf(later);
    }
    BitSet running = new BitSet();
    for (int instance = 0; instance < plan.length; instance++) {
      running.set(instance, plan[instance].length > 0);
    }
    BinState state = new BinState(model, running, plan);
    for (int instance = running.nextSetBit(0);
        instance >= 0;
        instance = running.nextSetBit(instance + 1)) {
      int item = model.firstItem[instance];
      for (; item < model.firstItem[instance + 1] && state.canStay(model.items[item]); item++) {
        state.setFixed(model.items[item], true);
      }
      if (item < model.firstItem[instance + 1]) {
        plan[instance] = SearchModel.NONE;
        while (item > model.firstItem[instance]) {
          state.setFixed(model.items[--item], false);
        }
      }
    }
    best.replace(plan);
    best.report();
  }
}

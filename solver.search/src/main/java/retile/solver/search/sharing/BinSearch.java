package retile.solver.search.sharing;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;
import retile.solver.search.core.SearchMethod;
import retile.solver.search.core.SearchModel;

/**
 * Looks for a solution within limits, depth first. It places an open item, and then decides for
 * each staying item in its way whether that is evicted or stays for good. An item that nothing
 * displaces costs no search, and no plan with fewest moves is missed, since it would move no such
 * item.
 */
final class BinSearch {
  /** How a search ended. */
  enum BinOutcome {
    FOUND,
    IMPOSSIBLE,
    UNDECIDED
  }

  private static final int EVICT = -1;
  private static final int STAY = -2;
  private static final long FIRST_TURN_STEPS = 300_000;
  private static final int GROWTH_OF_TURNS = 4;

  /**
   * A step with the relaxation costs hundreds without it, so its turns are so many times longer.
   */
  private static final long RELAXED_SHARE = 60;

  /** An item and the options left for it: tiles, or for a staying item, evicting and staying. */
  private static final class BinBranch {
    final BinItem item;
    final int[] options;

    /** For each tile, the option that stands for it and for the tiles equal to it; or -1. */
    int[] optionOf = SearchModel.NONE;

    final List<BinItem> equalItems = new ArrayList<>();
    final int exclusionsBefore;
    int tried;

    BinBranch(BinItem item, int[] options, int exclusionsBefore) {
      this.item = item;
      this.options = options;
      this.exclusionsBefore = exclusionsBefore;
    }
  }

  final BinState state;
  final BinDomains domains;
  private final BinModel model;
  private final BinSymmetry symmetry;
  private final BinHeuristic heuristic;
  private final Deque<BinBranch> path = new ArrayDeque<>();
  private int[] exclusions = new int[64];
  private int exclusionCount;
  private @Nullable ConfigurationBound relaxation;
  private int[] solution = SearchModel.NONE;

  BinSearch(BinState state) {
    this.state = state;
    model = state.model;
    domains = new BinDomains(state);
    symmetry = new BinSymmetry(state, domains);
    heuristic = new BinHeuristic(state, domains);
  }

  /** Returns each item's tile in the latest solution; negative for an absent item. */
  int[] solution() {
    return solution;
  }

  /** Returns whether the bounds leave the limits within reach, without any search. */
  boolean mayHaveSolution() {
    return domains.update(state.contested() != null);
  }

  /**
   * Searches for about so many steps, and leaves the state as it was. Ever longer turns without and
   * with the relaxation alternate, and each starts anew.
   */
  BinOutcome run(long steps) {
    long until = model.stepCounter.steps() + Math.min(steps, Long.MAX_VALUE / 2);
    BinOutcome outcome = BinOutcome.UNDECIDED;
    long turn = FIRST_TURN_STEPS + (long) model.tileCount * state.openCount * state.openCount * 8;
    for (int round = 0;
        outcome == BinOutcome.UNDECIDED && model.stepCounter.steps() < until;
        round++) {
      heuristic.vary(round > 0);
      if (model.search.uses(SearchMethod.EVICTION) || relaxation() == null) {
        outcome = dive(null, Math.min(until, model.stepCounter.steps() + turn));
      }
      if (outcome == BinOutcome.UNDECIDED
          && model.stepCounter.steps() < until
          && relaxation() != null) {
        outcome =
            dive(relaxation, Math.min(until, model.stepCounter.steps() + RELAXED_SHARE * turn));
      }
      turn *= GROWTH_OF_TURNS;
    }
    return outcome;
  }

  private @Nullable ConfigurationBound relaxation() {
    if (relaxation == null && model.search.uses(SearchMethod.RELAXATION)) {
      relaxation = ConfigurationBound.of(state, domains);
    }
    return relaxation;
  }

  /** Looks for a solution with an open item on a tile from first to last. */
  BinOutcome runWith(BinItem item, int first, int last) {
    int before = exclusionCount;
    for (int tile = 0; tile < model.tileCount; tile++) {
      if (tile < first || tile > last) {
        exclude(item, tile);
      }
    }
    symmetry.confined = item;
    BinOutcome outcome = run(Long.MAX_VALUE);
    symmetry.confined = null;
    exclusionsBackTo(before);
    return outcome;
  }

  /** One turn, with the relaxation if one is given. */
  private BinOutcome dive(@Nullable ConfigurationBound bound, long until) {
    BinOutcome outcome = BinOutcome.UNDECIDED;
    while (outcome == BinOutcome.UNDECIDED && model.stepCounter.steps() < until) {
      BinItem contested = state.contested();
      boolean alive = domains.update(contested != null);
      ConfigurationBound guide = alive && bound != null && bound.applies() ? bound : null;
      if (alive && contested == null && state.openCount == 0) {
        solution = state.tiles.clone();
        outcome = BinOutcome.FOUND;
        break;
      }
      if (!alive || (guide != null && guide.refutes())) {
        heuristic.blame(
            domains.culprit != null || path.isEmpty() ? domains.culprit : path.element().item);
      } else {
        heuristic.follow(guide);
        BinItem item = contested != null ? contested : heuristic.nextItem();
        path.push(
            state.status[item.index] == BinState.ItemStatus.OPEN
                ? branchOn(item)
                : branchOnStaying(item));
      }
      outcome = advance() ? outcome : BinOutcome.IMPOSSIBLE;
    }
    while (!path.isEmpty()) {
      undo(path.element());
      exclusionsBackTo(path.pop().exclusionsBefore);
    }
    return outcome;
  }

  private BinBranch branchOnStaying(BinItem item) {
    int[] options =
        !state.canStay(item)
            ? new int[] {EVICT}
            : heuristic.prefersToStay(item) ? new int[] {STAY, EVICT} : new int[] {EVICT, STAY};
    return new BinBranch(item, options, exclusionCount);
  }

  private BinBranch branchOn(BinItem item) {
    int[] tiles = heuristic.tilesInOrder(item);
    if (item == symmetry.confined) {
      Arrays.sort(tiles);
    }
    int[] optionOf = new int[model.tileCount];
    Arrays.fill(optionOf, -1);
    int count = 0;
    boolean allDiffer = symmetry.hasLooseLink(item);
    for (int tile : tiles.clone()) {
      int option = allDiffer ? count : 0;
      while (option < count && !symmetry.areEqual(tiles[option], tile)) {
        option++;
      }
      model.stepCounter.add(allDiffer ? 4 : 4L + 4L * option);
      optionOf[tile] = option;
      if (option == count) {
        tiles[count++] = tile;
      }
    }
    BinBranch branch = new BinBranch(item, Arrays.copyOf(tiles, count), exclusionCount);
    branch.optionOf = optionOf;
    for (int at = 0; at < state.openCount && count > 1; at++) {
      if (state.open[at] != item && symmetry.areEqual(item, state.open[at])) {
        branch.equalItems.add(state.open[at]);
      }
    }
    model.stepCounter.add(8L * state.openCount + model.tileCount);
    return branch;
  }

  /** Takes the next option of the deepest branch that has one. */
  private boolean advance() {
    while (!path.isEmpty()) {
      BinBranch branch = path.element();
      undo(branch);
      if (branch.tried < branch.options.length) {
        excludeFromEqualItems(branch);
        apply(branch.item, branch.options[branch.tried++]);
        return true;
      }
      exclusionsBackTo(path.pop().exclusionsBefore);
    }
    return false;
  }

  /**
   * Where an item has failed, so would the items equal to it, and on the tiles equal to that one.
   */
  private void excludeFromEqualItems(BinBranch branch) {
    for (int tile = 0;
        branch.tried > 0 && !branch.equalItems.isEmpty() && tile < model.tileCount;
        tile++) {
      if (branch.optionOf[tile] == branch.tried - 1) {
        for (BinItem equal : branch.equalItems) {
          exclude(equal, tile);
        }
      }
    }
  }

  private void apply(BinItem item, int option) {
    if (option == EVICT) {
      exclude(item, state.tiles[item.index]);
      state.evict(item);
    } else if (option == STAY) {
      state.setFixed(item, true);
    } else {
      state.place(item, option);
    }
  }

  /** Undoes the option being tried, if there is one. */
  private void undo(BinBranch branch) {
    if (branch.tried == 0) {
      return;
    }
    int option = branch.options[branch.tried - 1];
    if (option == EVICT) {
      state.restore(branch.item);
      exclusionsBackTo(branch.exclusionsBefore);
    } else if (option == STAY) {
      state.setFixed(branch.item, false);
    } else {
      state.unplace(branch.item);
    }
  }

  private void exclude(BinItem item, int tile) {
    if (!TileSets.has(domains.excluded[item.index], tile)) {
      TileSets.put(domains.excluded[item.index], tile, true);
      exclusions =
          exclusionCount < exclusions.length
              ? exclusions
              : Arrays.copyOf(exclusions, 2 * exclusionCount);
      exclusions[exclusionCount++] = item.index * model.tileCount + tile;
    }
  }

  private void exclusionsBackTo(int count) {
    while (exclusionCount > count) {
      int cell = exclusions[--exclusionCount];
      TileSets.put(domains.excluded[cell / model.tileCount], cell % model.tileCount, false);
    }
  }
}

package retile.allocation.reduce;

import static retile.allocation.reduce.OptimisationModel.UNLIMITED;

import java.util.Optional;

/**
 * Optimises the last three criteria in order on one model, each within the optimum of those before
 * it. A single weighted objective would soon exceed the precision of a solver's arithmetic.
 */
final class LexicographicOptimiser {
  private final Layout layout;
  private final Incumbent incumbent;
  private final OptimisationModel model;
  private int[] best;

  /** Takes the layout of the instances that the incumbent runs. */
  LexicographicOptimiser(Layout layout, Incumbent incumbent, SolverBackend backend, Effort effort) {
    this.layout = layout;
    this.incumbent = incumbent;
    best = layout.values(incumbent.plan(), effort);
    incumbent.improve(layout.plan(best));
    model = backend.model(layout, effort);
  }

  /** Makes the incumbent the best plan. */
  void optimise() {
    minimiseMoves();

    // Possible distances lie too far apart to be tried one by one from below.
    model.setObjective(Cost.DISTANCE);
    lowerUpperBound(Cost.DISTANCE, UNLIMITED);
    model.limit(Cost.DISTANCE, cost(Cost.DISTANCE));

    model.setObjective(Cost.MOVES, Cost.DISTANCE);
    for (int piece = 0; piece < best.length; piece++) {
      model.fixToSmallest(piece, best[piece], this::adopt);
    }
  }

  /**
   * Works from below, because a tight limit on moves lets a solver rule out nearly every placement.
   * That finds no plan until it ends, so if it is slow, the easy improvements are taken first.
   */
  private void minimiseMoves() {
    model.setObjective(Cost.MOVES);
    long least =
        cost(Cost.MOVES) == 0 ? 0 : raiseLowerBound(model.lowerBound(), model.quickFailures());
    if (least < cost(Cost.MOVES)) {
      lowerUpperBound(Cost.MOVES, model.quickFailures());
      raiseLowerBound(least, UNLIMITED);
    }
    model.limit(Cost.MOVES, cost(Cost.MOVES));
  }

  /** Allows one more move at a time, and returns the highest lower bound that it proves. */
  private long raiseLowerBound(long known, long failures) {
    long least = known;
    while (least < cost(Cost.MOVES)
        && !improveTo(Cost.MOVES, least, failures)
        && model.wasExhausted()) {
      least++;
    }
    return least;
  }

  /** Asks for a cheaper solution until the model finds none. */
  private void lowerUpperBound(Cost cost, long failures) {
    boolean improved = true;
    while (improved) {
      improved = improveTo(cost, cost(cost) - 1, failures);
    }
  }

  private boolean improveTo(Cost cost, long most, long failures) {
    Optional<int[]> better = model.findAtMost(cost, most, failures);
    better.ifPresent(this::adopt);
    return better.isPresent();
  }

  private void adopt(int[] better) {
    best = better;
    incumbent.improve(layout.plan(best));
  }

  private long cost(Cost cost) {
    return layout.cost(cost, best);
  }
}

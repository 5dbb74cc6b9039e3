package retile.allocation.reduce;

import static retile.allocation.reduce.OptimisationModel.UNLIMITED;

import java.util.Optional;
import java.util.function.Supplier;

/**
 * Optimises all criteria but the first in order on one model, each within the optimum of those
 * before it. A single weighted objective would soon exceed the precision of a solver's arithmetic.
 */
final class LexicographicOptimiser {
  private final PlanEncoding reduced;
  private final Incumbent incumbent;
  private final OptimisationModel model;
  private int[] best;

  /** Takes the reduced problem of the instances that the incumbent runs. */
  LexicographicOptimiser(
      PlanEncoding reduced,
      Incumbent incumbent,
      Supplier<OptimisationModel> models,
      StepCounter stepCounter) {
    this.reduced = reduced;
    this.incumbent = incumbent;
    best = reduced.values(incumbent.plan(), stepCounter);
    incumbent.improve(reduced.plan(best));
    model = models.get();
  }

  /** Makes the incumbent the best plan. */
  void optimise() {
    minimiseMoves();

    // Possible distances lie too far apart to be tried one by one from below.
    model.setObjective(CostCriterion.DISTANCE);
    lowerUpperBound(CostCriterion.DISTANCE, UNLIMITED);
    model.limit(CostCriterion.DISTANCE, cost(CostCriterion.DISTANCE));

    if (reduced.sharesTiles()) {
      minimiseCrowding();
    } else {
      model.setObjective(CostCriterion.MOVES, CostCriterion.DISTANCE);
    }
    for (int variable = 0; variable < best.length; variable++) {
      model.fixToSmallest(variable, best[variable], this::adopt);
    }
  }

  /**
   * Works from below, because a tight limit on moves lets a solver rule out nearly every placement.
   * That finds no plan until it ends, so if it is slow, the easy improvements are taken first.
   */
  private void minimiseMoves() {
    model.setObjective(CostCriterion.MOVES);
    long least =
        cost(CostCriterion.MOVES) == 0
            ? 0
            : raiseLowerBound(model.lowerBound(), model.quickFailures());
    if (least < cost(CostCriterion.MOVES)) {
      lowerUpperBound(CostCriterion.MOVES, model.quickFailures());
      raiseLowerBound(least, UNLIMITED);
    }
    model.limit(CostCriterion.MOVES, cost(CostCriterion.MOVES));
  }

  /** Tries the lower bound first: there is often room to spread the nodes as evenly as that. */
  private void minimiseCrowding() {
    model.setObjective(CostCriterion.CROWDING);
    long least = model.lowerBound();
    if (least < cost(CostCriterion.CROWDING)
        && !improveTo(CostCriterion.CROWDING, least, model.quickFailures())) {
      lowerUpperBound(CostCriterion.CROWDING, UNLIMITED);
    }
    model.limit(CostCriterion.CROWDING, cost(CostCriterion.CROWDING));
  }

  /** Allows one more move at a time, and returns the highest lower bound that it proves. */
  private long raiseLowerBound(long known, long failures) {
    long least = known;
    while (least < cost(CostCriterion.MOVES)
        && !improveTo(CostCriterion.MOVES, least, failures)
        && model.wasExhausted()) {
      least++;
    }
    return least;
  }

  /** Asks for a cheaper solution until the model finds none. */
  private void lowerUpperBound(CostCriterion cost, long failures) {
    boolean improved = true;
    while (improved) {
      improved = improveTo(cost, cost(cost) - 1, failures);
    }
  }

  private boolean improveTo(CostCriterion cost, long most, long failures) {
    Optional<int[]> better = model.findAtMost(cost, most, failures);
    better.ifPresent(this::adopt);
    return better.isPresent();
  }

  private void adopt(int[] better) {
    best = better;
    incumbent.improve(reduced.plan(best));
  }

  private long cost(CostCriterion cost) {
    return reduced.cost(cost, best);
  }
}

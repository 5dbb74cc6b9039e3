package retile.allocation.reduce;

/** The two criteria that are sums over the variables, in their order. */
public enum CostCriterion {
  /** The second criterion. */
  MOVES,
  /** The third criterion, less a constant. */
  DISTANCE;

  /** Returns a choice's share, which is never negative. */
  public long of(PlacementChoice choice) {
    return this == MOVES ? choice.moves() : choice.distance();
  }
}

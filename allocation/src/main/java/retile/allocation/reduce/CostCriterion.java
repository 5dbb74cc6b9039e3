package retile.allocation.reduce;

/** The criteria that are numbers to be minimised, in their order. */
public enum CostCriterion {
  /** The nodes that leave their previous tile. */
  MOVES,
  /** The allocators' distance, less a constant. */
  DISTANCE,
  /** The pairs of nodes that share a tile. */
  CROWDING;

  /** Returns a choice's share, which is never negative. A choice has its tiles to itself. */
  public long of(PlacementChoice choice) {
    return switch (this) {
      case MOVES -> choice.moves();
      case DISTANCE -> choice.distance();
      case CROWDING -> 0;
    };
  }
}

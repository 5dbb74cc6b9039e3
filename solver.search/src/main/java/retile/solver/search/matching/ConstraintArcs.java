package retile.solver.search.matching;

/** The nodes whose tiles must be partners, under one relation, of a given node's tile. */
final class ConstraintArcs {
  final TileRelation relation;
  final int[] targets;

  ConstraintArcs(TileRelation relation, int[] targets) {
    this.relation = relation;
    this.targets = targets;
  }
}

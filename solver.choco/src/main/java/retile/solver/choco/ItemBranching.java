package retile.solver.choco;

import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.Objects;
import org.chocosolver.solver.ICause;
import org.chocosolver.solver.exception.ContradictionException;
import org.chocosolver.solver.search.loop.monitors.IMonitorContradiction;
import org.chocosolver.solver.search.strategy.assignments.DecisionOperator;
import org.chocosolver.solver.search.strategy.assignments.DecisionOperatorFactory;
import org.chocosolver.solver.search.strategy.decision.Decision;
import org.chocosolver.solver.search.strategy.strategy.AbstractStrategy;
import org.chocosolver.solver.variables.IntVar;
import org.jspecify.annotations.Nullable;
import retile.allocation.reduce.CostCriterion;
import retile.allocation.reduce.PackingDomains;
import retile.allocation.reduce.PackingSymmetry;
import retile.allocation.reduce.SharedPacking;
import retile.allocation.reduce.StepCounter;

/**
 * Places first the item that is largest and has failed most for the tiles left to it. When a choice
 * is refuted, so are all that are {@linkplain PackingSymmetry equal} to it.
 */
final class ItemBranching extends AbstractStrategy<IntVar>
    implements IMonitorContradiction, PackingDomains {

  /** How long a search with no limit on moves prefers the previous tiles. */
  private static final int NEARBY_FAILURES = 100;

  private final SharedPacking packing;
  private final DomainSnapshot contents;
  private final PackingSymmetry symmetry;
  private final IdentityHashMap<IntVar, Integer> itemOf = new IdentityHashMap<>();
  private final DecisionOperator<IntVar> assignment = new SymmetricAssignment();
  private final double[] sizes;
  private final long[] failures;
  private @Nullable MovesPropagator moves;
  private boolean optimising;
  private boolean spreading;
  private int last;

  ItemBranching(
      SharedPacking packing, IntVar[] tiles, DomainSnapshot contents, StepCounter stepCounter) {
    super(tiles);
    this.packing = packing;
    this.contents = contents;
    symmetry = new PackingSymmetry(packing, this, stepCounter);
    sizes = packing.sizes();
    failures = new long[tiles.length];
    for (int item = 0; item < tiles.length; item++) {
      itemOf.put(tiles[item], item);
    }
  }

  /** From now on, a cost is limited. */
  void consider(CostCriterion cost) {
    symmetry.consider(cost);
    optimising = true;
    spreading |= cost == CostCriterion.CROWDING;
  }

  /** From now on, the items that cannot stay go first. */
  void follow(MovesPropagator propagator) {
    moves = propagator;
  }

  /** Removes a choice that has no solution, and all that are equal to it. */
  void refute(int item, int tile, ICause cause) throws ContradictionException {
    PackingSymmetry.Orbit orbit = symmetry.orbit(item, tile);
    for (int equalItem : orbit.items()) {
      for (int equalTile : orbit.tiles()) {
        vars[equalItem].removeValue(equalTile, cause);
      }
    }
  }

  @Override
  public int tileOf(int item) {
    return vars[item].isInstantiated() ? vars[item].getValue() : OPEN;
  }

  @Override
  public boolean allows(int item, int tile) {
    return vars[item].contains(tile);
  }

  @Override
  public @Nullable Decision<IntVar> getDecision() {
    if (moves == null) {
      contents.read();
    } else {
      moves.settle();
    }
    int best = -1;
    int bestUrgency = -1;
    double bestScore = 0;
    for (int item = 0; item < vars.length; item++) {
      if (contents.sizes[item] > 0) {
        int urgency = moves == null ? 0 : moves.urgency(item);
        double score = (1.0 + failures[item]) * sizes[item] / contents.sizes[item];
        if (urgency > bestUrgency || (urgency == bestUrgency && score > bestScore)) {
          best = item;
          bestUrgency = urgency;
          bestScore = score;
        }
      }
    }
    if (best < 0) {
      return null;
    }
    last = best;
    return vars[best]
        .getModel()
        .getSolver()
        .getDecisionPath()
        .makeIntDecision(vars[best], assignment, bestTile(best));
  }

  @Override
  public void onContradiction(ContradictionException contradiction) {
    failures[last]++;
  }

  /** Prefers a cheap tile, and then the emptiest; or the fullest, if it is hard to fit at all. */
  private int bestTile(int item) {
    boolean tight =
        !optimising && vars[item].getModel().getSolver().getFailCount() > NEARBY_FAILURES;
    int best = -1;
    double[] bestRank = {};
    for (int at = 0; at < contents.sizes[item]; at++) {
      int tile = contents.domains[item][at];
      double room = packing.roomLeft(item, tile, contents.free[tile]);
      double[] rank =
          tight
              ? new double[] {room}
              : new double[] {
                (double) packing.cost(CostCriterion.MOVES, item, tile),
                room <= 0 ? 1 : 0,
                (double) packing.cost(CostCriterion.DISTANCE, item, tile),
                spreading ? contents.nodes[tile] : 0,
                -room
              };
      if (best < 0 || Arrays.compare(rank, bestRank) < 0) {
        best = tile;
        bestRank = rank;
      }
    }
    return best;
  }

  /** Puts an item on a tile, and on the way back refutes that. */
  private final class SymmetricAssignment implements DecisionOperator<IntVar> {
    private static final long serialVersionUID = 1;

    @Override
    public boolean apply(IntVar variable, int tile, ICause cause) throws ContradictionException {
      return variable.instantiateTo(tile, cause);
    }

    @Override
    public boolean unapply(IntVar variable, int tile, ICause cause) throws ContradictionException {
      refute(Objects.requireNonNull(itemOf.get(variable)), tile, cause);
      return true;
    }

    @Override
    public DecisionOperator<IntVar> opposite() {
      return DecisionOperatorFactory.makeIntNeq();
    }
  }
}

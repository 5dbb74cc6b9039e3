package retile.solver.search.matching;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import retile.api.solver.Shape;
import retile.solver.search.core.SearchIncumbent;
import retile.solver.search.core.SearchModel;

/** Fits and optimises instances of any shape. */
public final class SubgraphMatcher {
  private static final long NO_LIMIT = Long.MAX_VALUE;
  private static final long FIRST_SLICE = 1 << 20;

  private final SearchModel model;
  private final TileRelationCache relations;
  private final Map<Integer, PatternGraph> patterns = new HashMap<>();

  /** Creates an engine that prepares each shape when it is first needed. */
  public SubgraphMatcher(SearchModel model) {
    this.model = model;
    relations = new TileRelationCache(model);
  }

  /**
   * Returns a plan that runs exactly these instances, if there is one, near a hint if that is easy.
   */
  public Optional<int[][]> fit(BitSet instances, int[][] hint) {
    BacktrackingSearch search =
        new BacktrackingSearch(new ConstraintNetwork(model, instances, this::patternOf, false));
    return search.propagate()
        ? search.find(hint, ConstraintNetwork.NONE, NO_LIMIT)
        : Optional.empty();
  }

  /** Optimises criteria 2 to 4 for the running instances. */
  public void optimise(SearchIncumbent best) {
    ConstraintNetwork network = new ConstraintNetwork(model, best.running(), this::patternOf, true);
    BacktrackingSearch search = new BacktrackingSearch(network);
    best.replace(network.inOrder(best.plan()));
    require(search.propagate());
    minimiseMoves(search, best);
    minimiseDistance(search, best);
    minimiseTiles(network, search, best);
  }

  /**
   * Alternates between raising the lower bound, which is usually near the optimum, and improving
   * the plan, in case time runs out.
   */
  private void minimiseMoves(BacktrackingSearch search, SearchIncumbent best) {
    int least = search.limits.leastMoves();
    boolean fromBelow = true;
    for (long slice = FIRST_SLICE; least < best.moves(); ) {
      search.limits.moves = fromBelow ? least : best.moves() - 1;
      Optional<int[][]> plan = search.find(best.plan(), ConstraintNetwork.NONE, slice);
      if (plan.isPresent()) {
        best.replace(plan.get());
        best.report();
      } else if (search.gaveUp()) {
        slice *= fromBelow ? 1 : 2;
        fromBelow = !fromBelow;
      } else {
        least = search.limits.moves + 1;
      }
    }
    search.limits.moves = best.moves();
    require(search.propagate());
  }

  private void minimiseDistance(BacktrackingSearch search, SearchIncumbent best) {
    while (best.distance() > 0) {
      search.limits.distance = best.distance() - 1;
      Optional<int[][]> plan = search.find(best.plan(), ConstraintNetwork.NONE, NO_LIMIT);
      if (plan.isEmpty()) {
        search.limits.distance++;
        require(search.propagate());
        return;
      }
      best.replace(plan.get());
      best.report();
    }
  }

  /** Fixes each node in turn on its smallest possible tile. */
  private void minimiseTiles(
      ConstraintNetwork network, BacktrackingSearch search, SearchIncumbent best) {
    for (int variable = 0; variable < network.count; variable++) {
      boolean smallest = false;
      while (!smallest
          && network.domains.next(variable, 0) < network.tileIn(best.plan(), variable)) {
        Optional<int[][]> plan = search.find(best.plan(), variable, NO_LIMIT);
        plan.ifPresent(best::replace);
        smallest = plan.isEmpty() || search.foundSmallest();
      }
      require(network.domains.assign(variable, network.tileIn(best.plan(), variable)));
      require(search.propagate());
    }
  }

  private PatternGraph patternOf(int instance) {
    Shape shape = model.shape(instance);
    return patterns.computeIfAbsent(
        shape.index(), _index -> new PatternGraph(model, shape, relations));
  }

  private static void require(boolean consistent) {
    if (!consistent) {
      throw new IllegalStateException("the search ruled out a plan that it had found");
    }
  }
}

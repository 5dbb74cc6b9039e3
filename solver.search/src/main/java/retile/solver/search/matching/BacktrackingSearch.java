package retile.solver.search.matching;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import retile.solver.search.core.SearchStepCounter;

/**
 * Depth-first search that either assigns a tile to a variable or removes that tile from its domain.
 * It restarts at growing intervals, since one early mistake can otherwise cost more than all the
 * rest. Between two runs it spends as much again on brief probes that start on a random tile,
 * because a large pattern often fits in only one part of a platform, and ruling out a denser part
 * can take very long.
 */
final class BacktrackingSearch {
  private static final int FIRST_RESTART = 50;
  private static final int FAILURES_PER_PROBE = 40;

  private record TileDecision(int variable, int tile, int mark) {}

  final CostLimits limits;

  private final ConstraintNetwork network;
  private final TileDomains domains;
  private final DomainPropagator propagator;
  private final BranchingHeuristic heuristic;
  private final Deque<TileDecision> decisions = new ArrayDeque<>();
  private boolean gaveUp;
  private boolean minimisedFirst;

  BacktrackingSearch(ConstraintNetwork network) {
    this.network = network;
    domains = network.domains;
    limits = new CostLimits(network);
    propagator = new DomainPropagator(network, limits);
    heuristic = new BranchingHeuristic(network, limits, propagator.failures);
  }

  /** Makes the changes to the domains so far permanent, and returns whether they can hold. */
  boolean propagate() {
    return propagator.propagate(true);
  }

  /**
   * Returns whether the last plan found has the minimised variable on its smallest possible tile.
   */
  boolean foundSmallest() {
    return minimisedFirst;
  }

  /** Returns whether the last search ran out of steps. */
  boolean gaveUp() {
    return gaveUp;
  }

  /**
   * Returns a plan within the limits, near a given one if that is easy, and leaves the domains as
   * they were. They must have been propagated.
   *
   * @param minimised a variable that must take a smaller tile than it has in {@code hint}, or
   *     {@link ConstraintNetwork#NONE}
   * @param steps when to give up
   */
  Optional<int[][]> find(int[][] hint, int minimised, long steps) {
    int mark = domains.mark();
    heuristic.setHint(hint);
    gaveUp = false;
    boolean found =
        (minimised == ConstraintNetwork.NONE
                || domains.keepRange(minimised, 0, network.tileIn(hint, minimised)))
            && propagator.propagate(minimised == ConstraintNetwork.NONE)
            && search(minimised, steps);
    Optional<int[][]> plan = found ? Optional.of(network.plan()) : Optional.empty();
    decisions.clear();
    domains.undo(mark);
    return plan;
  }

  private boolean search(int minimised, long steps) {
    SearchStepCounter stepCounter = network.model.stepCounter();
    long start = stepCounter.steps();
    int restarts = 0;
    long failures = 0;
    long restartLimit = FIRST_RESTART;
    long probesLeft = 0;
    while (stepCounter.steps() - start < steps) {
      // Branching first on the minimised variable finds its smallest tile at once, but is a poor
      // way to prove that there is none.
      minimisedFirst = minimised != ConstraintNetwork.NONE && restarts % 3 == 0;
      int variable =
          minimisedFirst && domains.size(minimised) > 1 ? minimised : heuristic.variable();
      if (variable == ConstraintNetwork.NONE) {
        return true;
      }
      int tile;
      if (probesLeft > 0 && decisions.isEmpty()) {
        tile = heuristic.anyTile(variable);
      } else if (variable == minimised) {
        tile = domains.next(minimised, 0);
      } else {
        tile = heuristic.tile(variable, probesLeft == 0 && restarts % 2 == 0);
      }
      decisions.push(new TileDecision(variable, tile, domains.mark()));
      boolean holds =
          domains.assign(variable, tile) && propagateDecision(restarts > 0 && probesLeft == 0);
      while (!holds) {
        if (decisions.isEmpty()) {
          return false;
        }
        TileDecision last = decisions.pop();
        domains.undo(last.mark());
        holds = domains.remove(last.variable(), last.tile()) && propagator.propagate(false);
        failures++;
      }
      if (failures >= (probesLeft > 0 ? FAILURES_PER_PROBE : restartLimit)
          && !decisions.isEmpty()) {
        domains.undo(decisions.getLast().mark());
        decisions.clear();
        heuristic.decayFailures();
        failures = 0;
        if (probesLeft > 0) {
          probesLeft--;
          continue;
        }
        restarts++;
        probesLeft =
            minimised == ConstraintNetwork.NONE && limits.areOpen()
                ? restartLimit / FAILURES_PER_PROBE
                : 0;
        restartLimit += restartLimit / 2;
        if (!propagator.propagateWithNeighbourhoods()) {
          return false;
        }
      }
    }
    gaveUp = true;
    return false;
  }

  /**
   * Once the search has proved hard, the first decisions get the strongest propagation, since they
   * govern most of it.
   */
  private boolean propagateDecision(boolean hard) {
    if (hard && decisions.size() <= (minimisedFirst ? 2 : 1)) {
      return propagator.propagateWithNeighbourhoods();
    }
    return propagator.propagate(decisions.size() == 1);
  }
}

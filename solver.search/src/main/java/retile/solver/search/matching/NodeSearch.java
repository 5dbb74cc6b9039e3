package retile.solver.search.matching;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import retile.solver.search.core.Work;

/**
 * Depth-first search that gives a variable a tile or takes that tile from it. It restarts at
 * growing intervals, since one early mistake can otherwise cost more than all the rest. Between two
 * such runs it spends as much on brief probes that start on a random tile: a large pattern often
 * fits in only one part of a platform, and ruling out a denser part can take very long.
 */
final class NodeSearch {
  private static final int FIRST_RESTART = 50;
  private static final int FAILURES_PER_PROBE = 40;

  private record Decision(int variable, int tile, int mark) {}

  final Limits limits;

  private final Network network;
  private final Domains domains;
  private final Propagator propagator;
  private final Chooser chooser;
  private final Deque<Decision> decisions = new ArrayDeque<>();
  private boolean gaveUp;
  private boolean ledFirst;

  NodeSearch(Network network) {
    this.network = network;
    domains = network.domains;
    limits = new Limits(network);
    propagator = new Propagator(network, limits);
    chooser = new Chooser(network, limits, propagator.failures);
  }

  /** Makes the changes to the domains so far permanent, and returns whether they can hold. */
  boolean propagate() {
    return propagator.propagate(true);
  }

  /** Returns whether the last plan found has its lead on the smallest possible tile. */
  boolean foundSmallest() {
    return ledFirst;
  }

  /** Returns whether the last search ran out of steps. */
  boolean gaveUp() {
    return gaveUp;
  }

  /**
   * Returns a plan within the limits, near a given one if that is easy, and leaves the domains as
   * they were. They must have been propagated.
   *
   * @param lead a variable that must take a smaller tile than it has in {@code hint}, or {@link
   *     Network#NONE}
   * @param steps when to give up
   */
  Optional<int[][]> find(int[][] hint, int lead, long steps) {
    int mark = domains.mark();
    chooser.follow(hint);
    gaveUp = false;
    boolean found =
        (lead == Network.NONE || domains.keepRange(lead, 0, network.tileIn(hint, lead)))
            && propagator.propagate(lead == Network.NONE)
            && search(lead, steps);
    Optional<int[][]> plan = found ? Optional.of(network.plan()) : Optional.empty();
    decisions.clear();
    domains.undo(mark);
    return plan;
  }

  private boolean search(int lead, long steps) {
    Work work = network.model.work();
    long start = work.steps();
    int restarts = 0;
    long failures = 0;
    long patience = FIRST_RESTART;
    long probesLeft = 0;
    while (work.steps() - start < steps) {
      // Leading finds the smallest tile at once, but is a poor way to show that there is none.
      ledFirst = lead != Network.NONE && restarts % 3 == 0;
      int variable = ledFirst && domains.size(lead) > 1 ? lead : chooser.variable();
      if (variable == Network.NONE) {
        return true;
      }
      int tile;
      if (probesLeft > 0 && decisions.isEmpty()) {
        tile = chooser.anyTile(variable);
      } else if (variable == lead) {
        tile = domains.next(lead, 0);
      } else {
        tile = chooser.tile(variable, probesLeft == 0 && restarts % 2 == 0);
      }
      decisions.push(new Decision(variable, tile, domains.mark()));
      boolean holds =
          domains.assign(variable, tile) && propagateDecision(restarts > 0 && probesLeft == 0);
      while (!holds) {
        if (decisions.isEmpty()) {
          return false;
        }
        Decision last = decisions.pop();
        domains.undo(last.mark());
        holds = domains.remove(last.variable(), last.tile()) && propagator.propagate(false);
        failures++;
      }
      if (failures >= (probesLeft > 0 ? FAILURES_PER_PROBE : patience) && !decisions.isEmpty()) {
        domains.undo(decisions.getLast().mark());
        decisions.clear();
        chooser.age();
        failures = 0;
        if (probesLeft > 0) {
          probesLeft--;
          continue;
        }
        restarts++;
        probesLeft = lead == Network.NONE && limits.areOpen() ? patience / FAILURES_PER_PROBE : 0;
        patience += patience / 2;
        if (!propagator.propagateWithNeighbourhoods()) {
          return false;
        }
      }
    }
    gaveUp = true;
    return false;
  }

  /** The first decisions govern most of the search, so they get most care, once it proves hard. */
  private boolean propagateDecision(boolean hard) {
    if (hard && decisions.size() <= (ledFirst ? 2 : 1)) {
      return propagator.propagateWithNeighbourhoods();
    }
    return propagator.propagate(decisions.size() == 1);
  }
}

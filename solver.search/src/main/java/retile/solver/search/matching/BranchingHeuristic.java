package retile.solver.search.matching;

import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;

/** Chooses what to branch on. Its choices change the speed of a search, never the answer. */
final class BranchingHeuristic {
  private final ConstraintNetwork network;
  private final TileDomains domains;
  private final CostLimits limits;
  private final double[] failures;
  private final int[] degrees;
  private final int[] wantedBy;
  private final BitSet allocators = new BitSet();
  private final SplittableRandom random = new SplittableRandom(1);
  private final int[] hints;

  BranchingHeuristic(ConstraintNetwork network, CostLimits limits, double[] failures) {
    this.network = network;
    this.limits = limits;
    this.failures = failures;
    domains = network.domains;
    degrees = new int[network.model.tileCount()];
    Arrays.setAll(degrees, tile -> network.model.problem().neighbours(tile).length);
    wantedBy = new int[degrees.length];
    hints = new int[network.count];
    Arrays.stream(network.allocators).forEach(allocators::set);
    network.model.stepCounter().add(16L * degrees.length);
  }

  /** Takes a plan whose tiles are tried first. */
  void setHint(int[][] plan) {
    Arrays.fill(wantedBy, ConstraintNetwork.NONE);
    for (int variable = 0; variable < hints.length; variable++) {
      boolean counted = limits.moves != CostLimits.ANY_MOVES && network.previousTile[variable] >= 0;
      hints[variable] = network.tileIn(plan, variable);
      int wanted = counted ? network.previousTile[variable] : hints[variable];
      if (wanted >= 0) {
        wantedBy[wanted] = variable;
      }
    }
    network.model.stepCounter().add(wantedBy.length + 8L * hints.length);
  }

  /**
   * Returns the open variable with the smallest domain relative to its failures and links, or none.
   */
  int variable() {
    int chosen = ConstraintNetwork.NONE;
    double least = Double.MAX_VALUE;
    boolean countsMoves = limits.moves != CostLimits.ANY_MOVES;
    for (int variable = 0; variable < hints.length; variable++) {
      double width = domains.size(variable);
      if (width == 1) {
        continue;
      }
      // Staying or moving is a two-way branch, but is only worth deciding next to a node that has
      // to move.
      if (countsMoves && limits.canStay(variable)) {
        width = hasMovedNeighbour(variable) ? 2 : 1e12;
      }
      width /= 1 + failures[variable] + network.linked[variable].length;
      if (width < least) {
        least = width;
        chosen = variable;
      }
    }
    network.model.stepCounter().add(8L * hints.length);
    return chosen;
  }

  /**
   * Returns the tile to try next.
   *
   * @param guided whether to take the hint's tile, if that is still possible
   */
  int tile(int variable, boolean guided) {
    if (limits.moves != CostLimits.ANY_MOVES && limits.canStay(variable)) {
      return network.previousTile[variable];
    }
    boolean measured = limits.distance != CostLimits.ANY_DISTANCE && allocators.get(variable);
    if (guided && !measured && hints[variable] >= 0 && domains.has(variable, hints[variable])) {
      return hints[variable];
    }
    boolean avoidsWanted = guided || limits.moves != CostLimits.ANY_MOVES;
    int chosen = ConstraintNetwork.NONE;
    double best = -Double.MAX_VALUE;
    for (int tile = domains.next(variable, 0); tile >= 0; tile = domains.next(variable, tile + 1)) {
      double score;
      if (measured) {
        score = (double) -network.model.distance(tile);
      } else {
        // A node with unplaced neighbours prefers a tile of high degree. Other nodes leave such
        // tiles free.
        int room = hasOpenLink(variable) ? degrees[tile] : -degrees[tile];
        boolean wanted = avoidsWanted && wantedBy[tile] >= 0 && domains.has(wantedBy[tile], tile);
        score = room + 2 * random.nextDouble() - (wanted ? degrees.length : 0);
      }
      if (score > best) {
        best = score;
        chosen = tile;
      }
    }
    network.model.stepCounter().add(16L * domains.size(variable));
    return chosen;
  }

  /** Returns one of a variable's tiles at random. */
  int anyTile(int variable) {
    int tile = domains.next(variable, 0);
    for (int skip = random.nextInt(domains.size(variable)); skip > 0; skip--) {
      tile = domains.next(variable, tile + 1);
    }
    network.model.stepCounter().add(4L * domains.size(variable));
    return tile;
  }

  /** Halves the weight of old failures, so that a restart looks at the recent ones. */
  void decayFailures() {
    for (int variable = 0; variable < failures.length; variable++) {
      failures[variable] /= 2;
    }
  }

  private boolean hasOpenLink(int variable) {
    for (int node : network.linked[variable]) {
      if (domains.size(network.base[variable] + node) > 1) {
        return true;
      }
    }
    return false;
  }

  private boolean hasMovedNeighbour(int variable) {
    for (int node : network.linked[variable]) {
      int other = network.base[variable] + node;
      if (domains.size(other) > 1 && !limits.canStay(other)) {
        return true;
      }
    }
    return false;
  }
}

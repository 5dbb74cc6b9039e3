package retile.solver.search.matching;

import java.util.Arrays;

/**
 * Keeps a tile for a node only if the node's neighbours can take distinct partners of that tile:
 * the local all-different filter of Solnon's LAD.
 */
final class NeighbourhoodFilter {
  private static final int UNMATCHED = -1;

  /** Bounds the depth of the recursion, and the time between two polls of the budget. */
  private static final int MAX_NEIGHBOURS = 64;

  private final ConstraintNetwork network;
  private final TileDomains domains;

  /** For each partner of the tile in question, the variable matched to it. */
  private final int[] matched;

  private final long[] visitedIn;
  private long attempt;

  NeighbourhoodFilter(ConstraintNetwork network) {
    this.network = network;
    domains = network.domains;
    matched = new int[network.model.tileCount()];
    visitedIn = new long[matched.length];
  }

  /** Makes one pass over all variables, and returns whether each has a tile left. */
  boolean propagate() {
    for (int variable = 0; variable < network.count; variable++) {
      for (ConstraintArcs arcs : network.arcs[variable]) {
        int count = arcs.targets.length;
        if (count > 1 && count <= MAX_NEIGHBOURS && !filter(variable, arcs)) {
          return false;
        }
      }
    }
    return true;
  }

  private boolean filter(int variable, ConstraintArcs arcs) {
    for (int tile = domains.next(variable, 0); tile >= 0; tile = domains.next(variable, tile + 1)) {
      int[] partners = arcs.relation.partners(tile);
      Arrays.fill(matched, 0, partners.length, UNMATCHED);
      for (int node : arcs.targets) {
        attempt++;
        if (!match(network.base[variable] + node, partners)) {
          domains.remove(variable, tile);
          break;
        }
      }
    }
    return domains.size(variable) > 0;
  }

  private boolean match(int variable, int[] partners) {
    network.model.stepCounter().add(4 + 2L * partners.length);
    for (int i = 0; i < partners.length; i++) {
      if (matched[i] == UNMATCHED && domains.has(variable, partners[i])) {
        matched[i] = variable;
        return true;
      }
    }
    for (int i = 0; i < partners.length; i++) {
      if (visitedIn[i] != attempt && domains.has(variable, partners[i])) {
        visitedIn[i] = attempt;
        if (match(matched[i], partners)) {
          matched[i] = variable;
          return true;
        }
      }
    }
    return false;
  }
}

package retile.solver.search.matching;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import retile.api.solver.IndexedInstance;
import retile.solver.search.core.SearchModel;

/** Narrows the domains until no rule narrows them further, and notes where that fails. */
final class DomainPropagator {
  /** The partners of a larger domain are costly to collect and rarely exclude anything. */
  private static final int SMALL_DOMAIN = 24;

  /** For each variable, how often it had a part in a failure. */
  final double[] failures;

  private final ConstraintNetwork network;
  private final TileDomains domains;
  private final CostLimits limits;
  private final AllDifferentFilter allDifferent;
  private final NeighbourhoodFilter neighbourhoods;
  private final SearchModel model;
  private final long[] support;

  /** The tiles of newly assigned variables, which are still to be removed from the open ones. */
  private final long[] occupied;

  private final Map<Integer, long[]> zoneTiles = new HashMap<>();

  DomainPropagator(ConstraintNetwork network, CostLimits limits) {
    this.network = network;
    this.limits = limits;
    domains = network.domains;
    model = network.model;
    allDifferent = new AllDifferentFilter(network);
    neighbourhoods = new NeighbourhoodFilter(network);
    occupied = new long[domains.words];
    support = new long[domains.words];
    failures = new double[network.count];
  }

  /**
   * Returns false if no solution is left.
   *
   * @param thorough whether to follow the links of large domains too
   */
  boolean propagate(boolean thorough) {
    do {
      if (!followChanges(thorough)) {
        return false;
      }
      if (!breakSymmetries() || !limits.propagate()) {
        return false;
      }
      if (!domains.hasChanges() && !allDifferent.propagate()) {
        failures[allDifferent.failedVariable()]++;
        return false;
      }
    } while (domains.hasChanges());
    return true;
  }

  /** Propagates thoroughly, and also runs the costly {@link NeighbourhoodFilter}. */
  boolean propagateWithNeighbourhoods() {
    do {
      if (!propagate(true) || !neighbourhoods.propagate()) {
        return false;
      }
    } while (domains.hasChanges());
    return true;
  }

  private boolean followChanges(boolean thorough) {
    while (domains.hasChanges()) {
      Arrays.fill(occupied, 0);
      while (domains.hasChanges()) {
        int variable = domains.nextChanged();
        int size = domains.size(variable);
        if (size == 0
            || (size == 1 && !occupy(variable))
            || ((thorough || size <= SMALL_DOMAIN) && !followLinks(variable))) {
          failures[variable]++;
          return false;
        }
      }
      if (!removeOccupied()) {
        return false;
      }
    }
    return true;
  }

  private boolean occupy(int variable) {
    int tile = domains.next(variable, 0);
    if ((occupied[tile >> 6] & (1L << tile)) != 0) {
      return false;
    }
    occupied[tile >> 6] |= 1L << tile;
    model.stepCounter().add(4L + occupied.length);
    return groupOf(variable) == IndexedInstance.NOT_SPREAD || closeZones(variable, tile);
  }

  /**
   * Removes many tiles in one pass, since a tight move limit assigns hundreds of variables
   * together.
   */
  private boolean removeOccupied() {
    int fromWord = 0;
    int toWord = occupied.length;
    while (fromWord < toWord && occupied[fromWord] == 0) {
      fromWord++;
    }
    while (fromWord < toWord && occupied[toWord - 1] == 0) {
      toWord--;
    }
    model.stepCounter().add(3L * network.count * (toWord - fromWord));
    for (int variable = 0; fromWord < toWord && variable < network.count; variable++) {
      if (domains.size(variable) > 1 && !domains.removeAll(variable, occupied, fromWord, toWord)) {
        failures[variable]++;
        return false;
      }
    }
    return true;
  }

  private boolean closeZones(int variable, int tile) {
    for (int zone : model.problem().zonesOf(tile)) {
      long[] members = zoneTiles.computeIfAbsent(zone, this::membersOf);
      model.stepCounter().add((long) network.count * (4 + members.length));
      for (int other = 0; other < network.count; other++) {
        if (network.base[other] != network.base[variable]
            && groupOf(other) == groupOf(variable)
            && !domains.removeAll(other, members)) {
          failures[other]++;
          return false;
        }
      }
    }
    return true;
  }

  private boolean followLinks(int variable) {
    for (ConstraintArcs arcs : network.arcs[variable]) {
      Arrays.fill(support, 0);
      long steps = (1L + arcs.targets.length) * (4 + support.length);
      for (int word = 0; word < support.length; word++) {
        for (long tiles = domains.word(variable, word); tiles != 0; tiles &= tiles - 1) {
          steps +=
              arcs.relation.addPartners(
                  word * Long.SIZE + Long.numberOfTrailingZeros(tiles), support);
        }
      }
      model.stepCounter().add(steps);
      for (int node : arcs.targets) {
        if (!domains.keep(network.base[variable] + node, support)) {
          failures[network.base[variable] + node]++;
          return false;
        }
      }
    }
    return true;
  }

  private boolean breakSymmetries() {
    for (int later = 0; later < network.count; later++) {
      int earlier = network.after[later];
      if (earlier != ConstraintNetwork.NONE
          && !domains.keepRange(later, domains.next(earlier, 0) + 1, model.tileCount())) {
        return false;
      }
    }
    for (int later = network.count - 1; later >= 0; later--) {
      int earlier = network.after[later];
      if (earlier != ConstraintNetwork.NONE) {
        model.stepCounter().add(8L * domains.words);
        if (!domains.keepRange(earlier, 0, domains.last(later))) {
          return false;
        }
      }
    }
    return true;
  }

  private int groupOf(int variable) {
    return model.instance(network.instanceOf[variable]).spreadGroup();
  }

  private long[] membersOf(int zone) {
    BitSet members = new BitSet();
    for (int tile = 0; tile < model.tileCount(); tile++) {
      members.set(tile, Arrays.binarySearch(model.problem().zonesOf(tile), zone) >= 0);
    }
    model.stepCounter().add(16L * model.tileCount());
    model.countMemory(2L * domains.words);
    return members.toLongArray();
  }
}

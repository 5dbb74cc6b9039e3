package retile.solver.search.matching;

import java.util.Arrays;
import java.util.BitSet;
import retile.solver.search.core.SearchModel;

/** Enforces an upper limit on the moves and on the distance. */
final class CostLimits {
  static final int ANY_MOVES = Integer.MAX_VALUE;
  static final long ANY_DISTANCE = Long.MAX_VALUE;

  int moves = ANY_MOVES;
  long distance = ANY_DISTANCE;

  private final ConstraintNetwork network;
  private final TileDomains domains;
  private final SearchModel model;

  CostLimits(ConstraintNetwork network) {
    this.network = network;
    domains = network.domains;
    model = network.model;
  }

  /** Returns false if a limit is out of reach; otherwise it may narrow domains. */
  boolean propagate() {
    return (moves == ANY_MOVES || limitMoves()) && (distance == ANY_DISTANCE || limitDistance());
  }

  /** Returns whether a variable can still stay where it was. */
  boolean canStay(int variable) {
    return network.previousTile[variable] >= 0
        && domains.has(variable, network.previousTile[variable]);
  }

  /** Returns the moves of the nodes that cannot stay. */
  int leastMoves() {
    int least = network.certainMoves;
    for (int variable = 0; variable < network.count; variable++) {
      least += network.previousTile[variable] >= 0 && !canStay(variable) ? 1 : 0;
    }
    model.stepCounter().add(2L * network.count);
    return least;
  }

  private boolean limitMoves() {
    int least = leastMoves();
    for (int variable = 0; least == moves && variable < network.count; variable++) {
      if (domains.size(variable) > 1 && canStay(variable)) {
        domains.assign(variable, network.previousTile[variable]);
      }
    }
    return least <= moves;
  }

  /**
   * Bounds the distance in two ways: each allocator costs at least its best tile, and n allocators
   * cost at least the n best of all their tiles.
   */
  private boolean limitDistance() {
    int[] allocators = network.allocators;
    long[] least = new long[allocators.length];
    long left = distance;
    BitSet open = new BitSet();
    int openCount = 0;
    long leftForOpen = distance;
    for (int i = 0; i < allocators.length; i++) {
      int variable = allocators[i];
      least[i] = Long.MAX_VALUE;
      for (int tile = domains.next(variable, 0);
          tile >= 0;
          tile = domains.next(variable, tile + 1)) {
        least[i] = Math.min(least[i], model.distance(tile));
        if (domains.size(variable) > 1) {
          open.set(tile);
        }
      }
      left -= least[i];
      openCount += domains.size(variable) > 1 ? 1 : 0;
      leftForOpen -= domains.size(variable) > 1 ? 0 : least[i];
      model.stepCounter().add(32L * domains.size(variable));
    }
    if (left < 0 || openCount == 0) {
      return left >= 0;
    }
    long[] cheapest = open.stream().mapToLong(model::distance).sorted().toArray();
    if (cheapest.length < openCount) {
      return false;
    }
    for (int i = 0; i < openCount - 1; i++) {
      leftForOpen -= cheapest[i];
    }
    for (int i = 0; i < allocators.length; i++) {
      if (domains.size(allocators[i]) > 1) {
        removeCostlierThan(allocators[i], Math.min(least[i] + left, leftForOpen));
      }
    }
    return leftForOpen >= cheapest[openCount - 1]
        && Arrays.stream(allocators).allMatch(variable -> domains.size(variable) > 0);
  }

  private void removeCostlierThan(int variable, long most) {
    for (int tile = domains.next(variable, 0); tile >= 0; tile = domains.next(variable, tile + 1)) {
      if (model.distance(tile) > most) {
        domains.remove(variable, tile);
      }
    }
  }

  /** Returns whether any plan will do, whatever its moves and distance. */
  boolean areOpen() {
    return moves == ANY_MOVES && distance == ANY_DISTANCE;
  }
}

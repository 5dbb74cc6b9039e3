package retile.solver.search.matching;

import java.util.Arrays;
import retile.solver.search.core.SearchStepCounter;

/** Enforces that all variables take different tiles, with Hall sets and a bipartite matching. */
final class AllDifferentFilter {
  private static final int UNMATCHED = -1;

  private final TileDomains domains;
  private final SearchStepCounter stepCounter;
  private final int[] tileOf;
  private final int[] variableOn;
  private final int[] reachedFrom;
  private final int[] queue;
  private final long[] bySize;
  private final long[] union;
  private final long[] usedUp;
  private int failedVariable;

  AllDifferentFilter(ConstraintNetwork network) {
    domains = network.domains;
    stepCounter = network.model.stepCounter();
    tileOf = new int[network.count];
    variableOn = new int[network.model.tileCount()];
    reachedFrom = new int[variableOn.length];
    queue = new int[network.count];
    bySize = new long[network.count];
    union = new long[domains.words];
    usedUp = new long[domains.words];
    Arrays.fill(tileOf, UNMATCHED);
    Arrays.fill(variableOn, UNMATCHED);
  }

  /** Returns a variable that had a part in the last failure. */
  int failedVariable() {
    return failedVariable;
  }

  /**
   * Returns false if there are too few tiles for some set of variables; otherwise it may narrow
   * domains.
   */
  boolean propagate() {
    return filterHallSets() && (domains.hasChanges() || filterByMatching());
  }

  /**
   * Finds the variables that have no alternating path to an unmatched tile. They form a Hall set,
   * so all other variables lose their tiles.
   */
  private boolean filterByMatching() {
    if (!repairMatching()) {
      return false;
    }
    Arrays.fill(usedUp, 0);
    int hallSize = 0;
    for (int variable = 0; variable < tileOf.length; variable++) {
      if (domains.size(variable) > 1) {
        usedUp[tileOf[variable] >> 6] |= 1L << tileOf[variable];
        queue[hallSize++] = variable;
      }
    }
    int open = hallSize;
    for (int before = -1; before != hallSize; ) {
      before = hallSize;
      for (int i = hallSize - 1; i >= 0; i--) {
        int variable = queue[i];
        if (!domains.isWithin(variable, usedUp)) {
          usedUp[tileOf[variable] >> 6] &= ~(1L << tileOf[variable]);
          queue[i] = queue[--hallSize];
          queue[hallSize] = variable;
        }
      }
      stepCounter.add(before * (4L + usedUp.length));
    }
    for (int i = hallSize; hallSize > 0 && i < open; i++) {
      domains.removeAll(queue[i], usedUp);
    }
    return true;
  }

  /** Where the k smallest domains have k tiles between them, no other variable gets those. */
  private boolean filterHallSets() {
    int open = 0;
    int small = 0;
    for (int variable = 0; variable < tileOf.length; variable++) {
      open += domains.size(variable) > 1 ? 1 : 0;
    }
    for (int variable = 0; variable < tileOf.length; variable++) {
      if (domains.size(variable) > 1 && domains.size(variable) < open) {
        bySize[small++] = ((long) domains.size(variable) << Integer.SIZE) + variable;
      }
    }
    Arrays.sort(bySize, 0, small);
    stepCounter.add(4L * tileOf.length + small * (16L + 2L * union.length));
    Arrays.fill(union, 0);
    int tight = 0;
    for (int i = 0; i < small; i++) {
      failedVariable = (int) bySize[i];
      int tiles = 0;
      for (int word = 0; word < union.length; word++) {
        union[word] |= domains.word(failedVariable, word);
        tiles += Long.bitCount(union[word]);
      }
      if (tiles <= i) {
        return false;
      }
      if (tiles == i + 1) {
        tight = tiles;
        System.arraycopy(union, 0, usedUp, 0, union.length);
      }
    }
    long largest = tight == 0 ? Long.MAX_VALUE : bySize[tight - 1];
    for (int variable = 0; tight > 0 && variable < tileOf.length; variable++) {
      failedVariable = variable;
      if (((long) domains.size(variable) << Integer.SIZE) + variable > largest
          && !domains.removeAll(variable, usedUp)) {
        return false;
      }
    }
    return true;
  }

  /** Completes the matching. It stays valid on backtracking, which only adds tiles to domains. */
  private boolean repairMatching() {
    for (int variable = 0; variable < tileOf.length; variable++) {
      if (tileOf[variable] != UNMATCHED && !domains.has(variable, tileOf[variable])) {
        variableOn[tileOf[variable]] = UNMATCHED;
        tileOf[variable] = UNMATCHED;
      }
    }
    for (int variable = 0; variable < tileOf.length; variable++) {
      failedVariable = variable;
      if (tileOf[variable] == UNMATCHED && !augment(variable)) {
        return false;
      }
    }
    return true;
  }

  private boolean augment(int start) {
    Arrays.fill(union, 0);
    queue[0] = start;
    int end = 1;
    for (int head = 0; head < end; head++) {
      for (int word = 0; word < union.length; word++) {
        long fresh = domains.word(queue[head], word) & ~union[word];
        union[word] |= fresh;
        for (; fresh != 0; fresh &= fresh - 1) {
          int tile = word * Long.SIZE + Long.numberOfTrailingZeros(fresh);
          reachedFrom[tile] = queue[head];
          if (variableOn[tile] == UNMATCHED) {
            shiftTowards(tile);
            stepCounter.add(4L * end + (long) head * union.length);
            return true;
          }
          queue[end++] = variableOn[tile];
        }
      }
    }
    stepCounter.add(end * (4L + union.length));
    return false;
  }

  private void shiftTowards(int freeTile) {
    for (int tile = freeTile; tile != UNMATCHED; ) {
      int variable = reachedFrom[tile];
      int released = tileOf[variable];
      tileOf[variable] = tile;
      variableOn[tile] = variable;
      tile = released;
    }
  }
}

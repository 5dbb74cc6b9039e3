package retile.allocation.reduce;

import java.util.function.IntPredicate;

/**
 * Nodes of one instance that go on one shared tile: a single node, or several that are linked with
 * no hop allowed. Its arrays are shared and must not be changed.
 *
 * @param instance the instance that it is part of
 * @param nodes its nodes, ascending
 * @param need what they need together, of each resource
 * @param tiles where it could lie on an empty platform, ascending
 * @param previous the previous tiles of its nodes, ascending, with repeats; none if the instance is
 *     new
 * @param paysDistance whether it holds the first node of an allocator
 */
@SuppressWarnings("ArrayRecordComponent") // Read in the innermost loops, and never compared.
public record SharedItem(
    int instance, int[] nodes, long[] need, int[] tiles, int[] previous, boolean paysDistance) {
  /** The home of an item that has none. */
  public static final int NO_HOME = -1;

  /** Returns how many of its nodes move if it goes on a tile. */
  public int moves(int tile) {
    int moves = 0;
    for (int before : previous) {
      moves += before == tile ? 0 : 1;
    }
    return moves;
  }

  /** Returns its <em>home</em>: the one allowed tile where it moves least, or {@link #NO_HOME}. */
  public int home(IntPredicate allowed) {
    int home = NO_HOME;
    int most = 0;
    for (int from = 0, to = 0; from < previous.length; from = to) {
      while (to < previous.length && previous[to] == previous[from]) {
        to++;
      }
      if (to - from >= most && allowed.test(previous[from])) {
        home = to - from > most ? previous[from] : NO_HOME;
        most = to - from;
      }
    }
    return home;
  }

  /** Returns whether it needs no more than these amounts. */
  public boolean fitsIn(long[] free) {
    for (int resource = 0; resource < need.length; resource++) {
      if (need[resource] > free[resource]) {
        return false;
      }
    }
    return true;
  }

  /** Subtracts its need from these amounts. */
  public void takeFrom(long[] free) {
    for (int resource = 0; resource < need.length; resource++) {
      free[resource] -= need[resource];
    }
  }
}

package retile.solver.search.sharing;

/**
 * Sets of tiles as arrays of words, which unlike a {@code BitSet} are copied without allocating.
 */
final class TileSets {
  private TileSets() {}

  static long[] empty(int tileCount) {
    return new long[(tileCount + Long.SIZE - 1) / Long.SIZE];
  }

  static boolean has(long[] set, int tile) {
    return (set[tile >> 6] >>> tile & 1) != 0;
  }

  static void put(long[] set, int tile, boolean member) {
    set[tile >> 6] = member ? set[tile >> 6] | 1L << tile : set[tile >> 6] & ~(1L << tile);
  }

  /** Returns the first member from a tile on, or -1. */
  static int next(long[] set, int from) {
    for (int word = from >> 6; word < set.length; word++) {
      long bits = word == from >> 6 ? set[word] & -1L << from : set[word];
      if (bits != 0) {
        return word * Long.SIZE + Long.numberOfTrailingZeros(bits);
      }
    }
    return -1;
  }

  static int size(long[] set) {
    int size = 0;
    for (long word : set) {
      size += Long.bitCount(word);
    }
    return size;
  }

  static boolean intersect(long[] first, long[] second) {
    for (int word = 0; word < first.length; word++) {
      if ((first[word] & second[word]) != 0) {
        return true;
      }
    }
    return false;
  }

  static void retain(long[] set, long[] others) {
    for (int word = 0; word < set.length; word++) {
      set[word] &= others[word];
    }
  }

  static void remove(long[] set, long[] others) {
    for (int word = 0; word < set.length; word++) {
      set[word] &= ~others[word];
    }
  }

  static void add(long[] set, long[] others) {
    for (int word = 0; word < set.length; word++) {
      set[word] |= others[word];
    }
  }
}

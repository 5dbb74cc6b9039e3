package retile.solver.search.matching;

import java.util.Arrays;
import java.util.BitSet;
import retile.solver.search.core.SearchStepCounter;

/**
 * The tiles left to each variable, as bit sets, with a trail to undo changes and a queue of them.
 */
final class TileDomains {
  private static final int MAX_WORDS = 4 << 20;
  private static final int MAX_TRAIL = 2 << 20;

  final int words;

  private final SearchStepCounter stepCounter;
  private final long[] bits;
  private final int[] sizes;
  private final int[] queue;
  private final boolean[] queued;
  private int queueHead;
  private int queueSize;
  private int[] trailAt = new int[256];
  private long[] trailBits = new long[256];
  private int trailSize;

  TileDomains(int count, int tileCount, SearchStepCounter stepCounter) {
    this.stepCounter = stepCounter;
    words = (tileCount + Long.SIZE - 1) / Long.SIZE;
    stepCounter.stopIf((long) count * words > MAX_WORDS);
    bits = new long[count * words];
    sizes = new int[count];
    queue = new int[count];
    queued = new boolean[count];
  }

  void initialise(int variable, BitSet tiles) {
    long[] source = tiles.toLongArray();
    System.arraycopy(source, 0, bits, variable * words, source.length);
    sizes[variable] = tiles.cardinality();
    enqueue(variable);
    stepCounter.add(32L + words);
  }

  int size(int variable) {
    return sizes[variable];
  }

  long word(int variable, int word) {
    return bits[variable * words + word];
  }

  boolean has(int variable, int tile) {
    return (bits[variable * words + (tile >> 6)] & (1L << tile)) != 0;
  }

  /** Returns the first tile left from a position on, or -1. */
  int next(int variable, int from) {
    long mask = -1L << from;
    for (int word = from >> 6; word < words; word++) {
      long found = word(variable, word) & mask;
      if (found != 0) {
        return word * Long.SIZE + Long.numberOfTrailingZeros(found);
      }
      mask = -1L;
    }
    return -1;
  }

  /** Returns the last tile left, or -1. */
  int last(int variable) {
    int word = words - 1;
    while (word > 0 && word(variable, word) == 0) {
      word--;
    }
    return (word + 1) * Long.SIZE - 1 - Long.numberOfLeadingZeros(word(variable, word));
  }

  boolean isWithin(int variable, long[] tiles) {
    for (int word = 0; word < words; word++) {
      if ((word(variable, word) & ~tiles[word]) != 0) {
        return false;
      }
    }
    return true;
  }

  // Each of the following returns whether the variable has a tile left.

  boolean remove(int variable, int tile) {
    narrow(variable, tile >> 6, ~(1L << tile));
    return sizes[variable] > 0;
  }

  boolean assign(int variable, int tile) {
    return keepRange(variable, tile, tile + 1);
  }

  /** Keeps the tiles from one position up to, but without, another. */
  boolean keepRange(int variable, int from, int to) {
    for (int word = 0; word < words; word++) {
      narrow(variable, word, below(to - word * Long.SIZE) & ~below(from - word * Long.SIZE));
    }
    return sizes[variable] > 0;
  }

  boolean keep(int variable, long[] tiles) {
    for (int word = 0; word < words; word++) {
      narrow(variable, word, tiles[word]);
    }
    return sizes[variable] > 0;
  }

  boolean removeAll(int variable, long[] tiles) {
    return removeAll(variable, tiles, 0, tiles.length);
  }

  boolean removeAll(int variable, long[] tiles, int fromWord, int toWord) {
    for (int word = fromWord; word < toWord; word++) {
      narrow(variable, word, ~tiles[word]);
    }
    return sizes[variable] > 0;
  }

  /** Returns a point to go back to. */
  int mark() {
    return trailSize;
  }

  /** Undoes all changes since a mark, and forgets the queue. */
  void undo(int mark) {
    while (trailSize > mark) {
      int at = trailAt[--trailSize];
      sizes[at / words] += Long.bitCount(trailBits[trailSize] ^ bits[at]);
      bits[at] = trailBits[trailSize];
    }
    while (hasChanges()) {
      nextChanged();
    }
  }

  boolean hasChanges() {
    return queueSize > 0;
  }

  int nextChanged() {
    int variable = queue[queueHead];
    queueHead = queueHead + 1 == queue.length ? 0 : queueHead + 1;
    queueSize--;
    queued[variable] = false;
    return variable;
  }

  private void narrow(int variable, int word, long mask) {
    int at = variable * words + word;
    long lost = bits[at] & ~mask;
    if (lost == 0) {
      return;
    }
    if (trailSize == trailAt.length) {
      stepCounter.stopIf(trailSize >= MAX_TRAIL);
      trailAt = Arrays.copyOf(trailAt, 2 * trailSize);
      trailBits = Arrays.copyOf(trailBits, 2 * trailSize);
    }
    trailAt[trailSize] = at;
    trailBits[trailSize++] = bits[at];
    bits[at] ^= lost;
    sizes[variable] -= Long.bitCount(lost);
    enqueue(variable);
  }

  private void enqueue(int variable) {
    if (!queued[variable]) {
      queued[variable] = true;
      int at = queueHead + queueSize++;
      queue[at < queue.length ? at : at - queue.length] = variable;
    }
  }

  private static long below(int position) {
    return position <= 0 ? 0 : position >= Long.SIZE ? -1L : (1L << position) - 1;
  }
}

package retile.net.auth;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.random.RandomGenerator;

/**
 * Tells a new datagram from a replayed one, with no clock and no disk.
 *
 * <p>A sender must show a nonce, which starts at random each time the receiver starts, so nothing
 * from before a restart gets in. Until the next restart, each sender's counters are remembered.
 * Forgetting a sender changes the nonce for all who are not remembered, so its datagrams stay out
 * too.
 */
final class ReplayFilter {
  enum ReplayStatus {
    NEW,
    SEEN,
    NEEDS_NONCE
  }

  /** The counters seen from one sender: the highest, and a bit for each of the 64 up to it. */
  private static final class CounterWindow {
    private final long firstNonce;
    private long highest;
    private long seen;

    CounterWindow(long firstNonce, long counter) {
      this.firstNonce = firstNonce;
      highest = counter;
    }

    boolean add(long counter) {
      if (counter > highest) {
        seen = counter - highest < Long.SIZE ? seen << (counter - highest) : 0;
        highest = counter;
      }
      long age = highest - counter;
      if (age >= Long.SIZE || (seen & (1L << age)) != 0) {
        return false;
      }
      seen |= 1L << age;
      return true;
    }
  }

  private final Map<Long, CounterWindow> windows = new LinkedHashMap<>(16, 0.75f, true);
  private int capacity;
  private long nonce;

  ReplayFilter(int capacity, RandomGenerator random) {
    this.capacity = capacity;
    nonce = random.nextLong(1, Long.MAX_VALUE / 2);
  }

  void widen(int senders) {
    capacity += senders;
  }

  long nonce() {
    return nonce;
  }

  /** Keeps a sender out until it shows a nonce that nobody has been given yet. */
  void forget(long bootId) {
    windows.remove(bootId);
    nonce++;
  }

  ReplayStatus admit(long bootId, long counter, long presented) {
    CounterWindow window = windows.get(bootId);
    if (presented > nonce || presented < (window == null ? nonce : window.firstNonce)) {
      return ReplayStatus.NEEDS_NONCE;
    }
    if (window == null) {
      window = new CounterWindow(presented, counter);
      windows.put(bootId, window);
      if (windows.size() > capacity) {
        forget(windows.keySet().iterator().next());
      }
    }
    return window.add(counter) ? ReplayStatus.NEW : ReplayStatus.SEEN;
  }
}

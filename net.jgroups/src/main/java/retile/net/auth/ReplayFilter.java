package retile.net.auth;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.random.RandomGenerator;

/**
 * Tells a new datagram from a replayed one, with no clock and no disk.
 *
 * <p>A sender must show a ticket, which starts at random with each life of the receiver, so nothing
 * from before a restart gets in. Within a life, each sender's counters are remembered. Forgetting a
 * sender changes the ticket for all who are not remembered, so its datagrams stay out too.
 */
final class ReplayFilter {
  enum Verdict {
    NEW,
    SEEN,
    NEEDS_TICKET
  }

  /** The counters seen from one sender: the highest, and a bit for each of the 64 up to it. */
  private static final class Window {
    private final long firstTicket;
    private long highest;
    private long seen;

    Window(long firstTicket, long counter) {
      this.firstTicket = firstTicket;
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

  private final Map<Long, Window> windows = new LinkedHashMap<>(16, 0.75f, true);
  private final int capacity;
  private long ticket;

  ReplayFilter(int capacity, RandomGenerator random) {
    this.capacity = capacity;
    ticket = random.nextLong(1, Long.MAX_VALUE / 2);
  }

  long ticket() {
    return ticket;
  }

  Verdict admit(long life, long counter, long shown) {
    Window window = windows.get(life);
    if (shown > ticket || shown < (window == null ? ticket : window.firstTicket)) {
      return Verdict.NEEDS_TICKET;
    }
    if (window == null) {
      window = new Window(shown, counter);
      windows.put(life, window);
      if (windows.size() > capacity) {
        windows.remove(windows.keySet().iterator().next());
        ticket++;
      }
    }
    return window.add(counter) ? Verdict.NEW : Verdict.SEEN;
  }
}

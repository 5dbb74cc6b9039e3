package retile.tile.allocator;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import retile.tile.plan.ProtocolIntervals;

/** How long each tile, or each link, must work before it is used again. Relapses double it. */
public final class ReadmissionDelay {
  private static final long RELAPSE_WINDOW_MILLIS = 10_000;
  private static final int MOST_DOUBLINGS = 5;

  private final Supplier<ProtocolIntervals> intervals;
  private final Map<Integer, Integer> relapses = new HashMap<>();
  private final Map<Integer, Long> readmittedAt = new HashMap<>();

  ReadmissionDelay(Supplier<ProtocolIntervals> intervals) {
    this.intervals = intervals;
  }

  /** Returns how often in a row something has failed soon after its return. */
  public int relapses(int item) {
    return relapses.getOrDefault(item, 0);
  }

  long millis(int item) {
    return Math.min(intervals.get().timeoutMillis() * 3 / 2, 1_000) << relapses(item);
  }

  /** Takes the faulty items of two plans in a row. */
  void note(List<Integer> before, List<Integer> after, long now) {
    Set<Integer> gone = new HashSet<>(before);
    for (int item : after) {
      if (!gone.remove(item)) {
        Long back = readmittedAt.get(item);
        boolean relapsed = back != null && now - back < RELAPSE_WINDOW_MILLIS;
        relapses.put(item, relapsed ? Math.min(relapses(item) + 1, MOST_DOUBLINGS) : 0);
      }
    }
    gone.forEach(item -> readmittedAt.put(item, now));
  }
}

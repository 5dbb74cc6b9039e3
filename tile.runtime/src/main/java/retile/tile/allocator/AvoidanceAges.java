package retile.tile.allocator;

import java.util.HashMap;
import java.util.Map;
import java.util.function.LongSupplier;
import retile.tile.plan.View;

/**
 * How long ago a plan last changed each application's avoidance. Every tile keeps the times, since
 * any may have to stand in.
 */
public final class AvoidanceAges {
  private final LongSupplier clock;
  private final Map<String, Long> changedAt = new HashMap<>();

  AvoidanceAges(LongSupplier clock) {
    this.clock = clock;
  }

  /** Takes the views of two epochs in a row. */
  void note(View before, View after) {
    changedAt.keySet().retainAll(after.avoidances().keySet());
    after
        .avoidances()
        .forEach(
            (application, avoidance) -> {
              if (!avoidance.equals(before.avoidance(application))) {
                changedAt.put(application, clock.getAsLong());
              }
            });
  }

  /** A tile that has restarted counts from its start. */
  long millis(String application) {
    return clock.getAsLong() - changedAt.getOrDefault(application, 0L);
  }
}

package retile.console.web;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import retile.api.console.Subject;
import retile.api.solver.Budget;
import retile.api.status.Epoch;

/** Works out, once for each plan and only when asked, its picture, its region and its reasons. */
final class PlanDetailsCache {
  private static final Duration REASONS_TIME_LIMIT = Duration.ofSeconds(2);

  /** What is known of one epoch. */
  private record CachedValue<T>(long epoch, T value) {}

  private final Subject subject;
  private final Executor background;
  private final Object pictureLock = new Object();
  private CachedValue<String> picture = new CachedValue<>(-1, "");
  private CachedValue<Set<String>> region = new CachedValue<>(-1, Set.of());
  private volatile CachedValue<Map<String, String>> reasons = new CachedValue<>(-1, Map.of());
  private volatile long wanted;

  /** {@code background} runs one task at a time, and need keep only the latest that waits. */
  PlanDetailsCache(Subject subject, Executor background) {
    this.subject = subject;
    this.background = background;
  }

  String svg(Optional<Epoch> epoch) {
    long number = epoch.map(Epoch::number).orElse(0L);
    synchronized (pictureLock) {
      if (picture.epoch() != number) {
        picture = new CachedValue<>(number, subject.svg(epoch));
      }
      return picture.value();
    }
  }

  synchronized Set<String> region(Epoch epoch) {
    if (region.epoch() != epoch.number()) {
      region = new CachedValue<>(epoch.number(), subject.region(epoch));
    }
    return region.value();
  }

  /** Returns why instances are dropped; nothing until that has been worked out. Does not wait. */
  synchronized Map<String, String> reasons(Epoch epoch) {
    if (epoch.number() > wanted && !epoch.held().containsAll(epoch.result().score().dropped())) {
      wanted = epoch.number();
      background.execute(() -> explain(epoch));
    }
    CachedValue<Map<String, String>> cached = reasons;
    return cached.epoch() == epoch.number() ? cached.value() : Map.of();
  }

  private void explain(Epoch epoch) {
    Budget budget =
        Budget.of(
            REASONS_TIME_LIMIT,
            () -> wanted != epoch.number() || Thread.currentThread().isInterrupted());
    Map<String, String> found = new HashMap<>();
    try {
      found.putAll(subject.reasons(epoch, budget));
    } catch (RuntimeException e) {
      epoch
          .result()
          .score()
          .dropped()
          .forEach(name -> found.put(name, "no reason was found: " + e));
    }
    reasons = new CachedValue<>(epoch.number(), found);
  }
}

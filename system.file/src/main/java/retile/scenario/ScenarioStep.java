package retile.scenario;

import java.time.Duration;

/**
 * One event of a scenario.
 *
 * @param at the time since the first plan, or {@link #START}
 * @param action what happens
 */
public record ScenarioStep(Duration at, Action action) {
  /** Written {@code at: start}: before any tile runs. */
  public static final Duration START = Duration.ofMillis(-1);

  /** Returns whether this happens before any tile runs. */
  public boolean isAtStart() {
    return at.isNegative();
  }
}

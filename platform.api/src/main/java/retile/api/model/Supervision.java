package retile.api.model;

import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * When the nodes of an application may start, and what counts as their failure. It applies to
 * programs and components alike.
 *
 * @param health how a node is checked; without it, a node is ready once it runs
 * @param after the applications of which an instance must be ready before a node starts
 * @param maxFailures after so many failures in a row on one tile, a node moves
 * @param fenced whether two copies of a node must never run at once
 * @param fenceDelay how much longer than its lease a fenced copy on a faulty tile is taken to run
 * @param standby whether only one of the replicas is active
 */
public record Supervision(
    Optional<Health> health,
    List<String> after,
    int maxFailures,
    boolean fenced,
    Duration fenceDelay,
    boolean standby) {
  /** The settings of an application that gives none. */
  public static final Supervision DEFAULT =
      new Supervision(Optional.empty(), List.of(), 3, false, Duration.ZERO, false);

  /** Copies the list. */
  public Supervision {
    after = List.copyOf(after);
    if (maxFailures < 1 || fenceDelay.isNegative()) {
      throw new IllegalArgumentException(
          "max-failures must be at least 1, and fence-delay at least 0");
    }
  }

  /** Returns these settings with a health check. */
  public Supervision withHealth(Health check) {
    return new Supervision(Optional.of(check), after, maxFailures, fenced, fenceDelay, standby);
  }

  /** Returns these settings with other applications to wait for. */
  public Supervision withAfter(List<String> names) {
    return new Supervision(health, names, maxFailures, fenced, fenceDelay, standby);
  }

  /** Returns these settings with another limit on failures. */
  public Supervision withMaxFailures(int count) {
    return new Supervision(health, after, count, fenced, fenceDelay, standby);
  }

  /** Returns these settings with or without fencing. */
  public Supervision withFenced(boolean value) {
    return new Supervision(health, after, maxFailures, value, fenceDelay, standby);
  }

  /** Returns these settings with one active replica, or with all. */
  public Supervision withStandby(boolean value) {
    return new Supervision(health, after, maxFailures, fenced, fenceDelay, value);
  }
}

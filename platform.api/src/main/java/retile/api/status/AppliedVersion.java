package retile.api.status;

import java.util.Locale;

/**
 * A list of applications that has been in force. The list itself is fetched with {@link
 * TileControl#version}.
 *
 * @param number counts from 1 within a generation
 * @param epoch the plan that applied it. For version 1 it is the last plan that had it before the
 *     first update.
 * @param outcome how its trial has ended, if it has
 * @param reason why it failed. Only the newest version keeps that; otherwise it is empty.
 */
public record AppliedVersion(int number, long epoch, Outcome outcome, String reason) {
  /** What has become of a version. The order is part of the stored and wire formats. */
  public enum Outcome {
    /** It is in force, and some of its changed or new nodes have yet to prove themselves. */
    ON_TRIAL,
    /** It has passed its trial, or an operator has kept it without one. */
    GOOD,
    /** A node failed, and the last good version was restored. */
    TAKEN_BACK,
    /**
     * A node failed, but it stayed in force because the last good version could not be restored.
     */
    FAILED,
    /** Another version was applied during its trial. */
    REPLACED;

    /** Returns the name in output, such as {@code taken-back}. */
    public String label() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }
}

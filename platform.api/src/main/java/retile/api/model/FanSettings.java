package retile.api.model;

import java.time.Duration;

/**
 * The fan's control loop. Commands are throttle fractions from 0 to 1; thrust is in newtons.
 *
 * @param controller the application whose instances answer samples
 * @param target the thrust to hold
 * @param bias the command at zero error
 * @param gain the command added for each newton of error
 * @param tolerance how far apart two commands may be and still agree
 * @param period the time between samples
 * @param hold how long the last command stands when no two controllers agree
 * @param strikes how many outvoted answers within the window get a controller reported
 * @param window how many of a controller's latest answers count
 */
public record FanSettings(
    String controller,
    double target,
    double bias,
    double gain,
    double tolerance,
    Duration period,
    Duration hold,
    int strikes,
    int window) {
  /** The name of the fan's process, which no tile may take. */
  public static final String NODE = "fan";

  /** The thrust to hold unless the system file gives another. */
  public static final double DEFAULT_TARGET = 5;

  private static final double NOMINAL_FULL_THRUST = 12;
  private static final Duration LONGEST_DEFAULT_HOLD = Duration.ofMillis(950);

  /** Refuses settings that cannot work. */
  public FanSettings {
    if (!(target > 0
        && gain >= 0
        && tolerance >= 0
        && Double.isFinite(target + gain + tolerance))) {
      throw new IllegalArgumentException("target must be above 0, gain and tolerance at least 0");
    }
    if (!(bias >= 0 && bias <= 1)) {
      throw new IllegalArgumentException("bias must be from 0 to 1");
    }
    if (period.toMillis() < 1 || period.toMillis() > 100 || hold.isNegative()) {
      throw new IllegalArgumentException("period must be from 1ms to 100ms, and hold at least 0");
    }
    if (strikes < 1 || window < strikes || window > 1000) {
      throw new IllegalArgumentException(
          "strikes must be from 1 to window, and window at most 1000");
    }
  }

  /**
   * Returns working settings for a 12 N fan whose thrust grows with the square of its throttle. The
   * hold outlasts the detection and repair of a fault, and stays under a second.
   */
  public static FanSettings defaults(String controller, double target, Timing timing) {
    Duration repair = timing.timeout().multipliedBy(4);
    Duration hold = repair.compareTo(LONGEST_DEFAULT_HOLD) < 0 ? repair : LONGEST_DEFAULT_HOLD;
    double bias = Math.min(1, Math.sqrt(target / NOMINAL_FULL_THRUST));
    return new FanSettings(controller, target, bias, 0.2, 0.02, Duration.ofMillis(20), hold, 5, 50);
  }
}

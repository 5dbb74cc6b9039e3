package retile.api.status;

import java.util.List;

/**
 * The fan's process at one sample.
 *
 * @param state what it does with the motor
 * @param thrust the measured thrust in newtons
 * @param target the thrust to hold
 * @param throttle the motor's setting, from 0 to 1
 * @param controllers the one sender that counts for each instance
 */
public record FanStatus(
    FanState state, double thrust, double target, double throttle, List<Controller> controllers) {
  /**
   * One controller as the fan's process sees it.
   *
   * @param instance its name
   * @param tile the sender that counts
   * @param command its latest answer; NaN if it has none that is recent
   * @param outvoted how many of its recent answers were outvoted
   */
  public record Controller(String instance, String tile, double command, int outvoted) {}
}

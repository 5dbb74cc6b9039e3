package retile.render.tile;

import java.util.List;

/**
 * Why a node failed, in its two parts.
 *
 * @param cause such as the exit status
 * @param output the last lines that a program wrote, which may have control characters
 */
public record FailureText(String cause, List<String> output) {
  /** Splits the detail of a failure. */
  public static FailureText of(String detail) {
    List<String> lines = detail.lines().toList();
    return lines.isEmpty()
        ? new FailureText("", lines)
        : new FailureText(lines.get(0), lines.subList(1, lines.size()));
  }
}

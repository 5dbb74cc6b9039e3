package retile.render.tile;

import java.util.List;

/**
 * Why a node failed, in its two parts. Either may have control characters.
 *
 * @param cause such as the exit status
 * @param output the last lines that a program wrote
 */
public record FailureText(String cause, List<String> output) {
  /** How the bundle that runs programs brings in their output. */
  private static final String QUOTE = "; its last output was: ";

  /** Splits the detail of a failure. */
  public static FailureText of(String detail) {
    String[] parts = ProgramOutput.plain(detail).split(QUOTE, 2);
    return new FailureText(
        parts[0], parts.length == 1 ? List.of() : List.of(parts[1].split(" \\| ", -1)));
  }
}

package retile.api.log;

import java.util.List;

/**
 * The end of a log, for a person. No text in it has a control character.
 *
 * @param lines oldest first, as {@code retile logs} prints them
 * @param warnings why lines may be missing or out of order, such as a tile that does not answer
 */
public record LogExcerpt(List<String> lines, List<String> warnings) {
  /** Copies the lists. */
  public LogExcerpt {
    lines = List.copyOf(lines);
    warnings = List.copyOf(warnings);
  }
}

package retile.render.tile;

import java.util.regex.Pattern;

/** Turns what a program wrote for a terminal into plain text. */
public final class ProgramOutput {
  private static final Pattern COLOUR = Pattern.compile("\\e\\[[0-9;]*m");

  private ProgramOutput() {}

  /** Leaves out colours, and turns tabs into spaces. Other control characters remain. */
  public static String plain(String line) {
    return COLOUR.matcher(line).replaceAll("").replace("\t", "    ");
  }
}

package retile.render.text;

import java.util.regex.Pattern;
import retile.file.Text;

/** Makes what a program wrote fit for a terminal. */
public final class ProgramOutput {
  private static final Pattern COLOUR = Pattern.compile("\\e\\[[0-9;]*m");

  private ProgramOutput() {}

  /** Leaves out colours, turns tabs into spaces, and spells out all other control characters. */
  public static String printable(String line) {
    return Text.printable(COLOUR.matcher(line).replaceAll("").replace("\t", "    "));
  }
}

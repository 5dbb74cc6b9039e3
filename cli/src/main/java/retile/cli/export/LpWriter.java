package retile.cli.export;

import java.io.BufferedWriter;
import java.io.PrintWriter;
import java.io.Writer;
import java.math.BigInteger;
import java.util.Locale;

/** Streams the CPLEX LP format, in short lines. Users' names appear only in comments. */
final class LpWriter {
  private static final int WRAP_AT = 100;
  private static final int LONGEST_COMMENT = 240;

  private final PrintWriter out;
  private final StringBuilder row = new StringBuilder();
  private String name = "";
  private int column;

  LpWriter(Writer out) {
    this.out = new PrintWriter(new BufferedWriter(out, 1 << 16));
  }

  /** Writes a comment in printable ASCII, so that no name can end it or upset a reader. */
  void comment(String text) {
    StringBuilder safe = new StringBuilder();
    for (int at = 0; at < text.length(); at++) {
      char letter = text.charAt(at);
      safe.append(
          letter >= ' ' && letter <= '~'
              ? letter
              : String.format(Locale.ROOT, "\\u%04x", (int) letter));
    }
    for (int at = 0; at < safe.length(); at += LONGEST_COMMENT) {
      line("\\ " + safe.substring(at, Math.min(safe.length(), at + LONGEST_COMMENT)));
    }
  }

  void line(String text) {
    out.write(text);
    out.write('\n');
  }

  /** Starts a row. One that gets no term is left out. */
  LpWriter row(String rowName) {
    name = rowName;
    return this;
  }

  LpWriter plus(String variable) {
    return word("+ " + variable);
  }

  LpWriter minus(String variable) {
    return word("- " + variable);
  }

  LpWriter times(BigInteger factor, String variable) {
    return word((factor.signum() < 0 ? "- " : "+ ") + factor.abs() + " " + variable);
  }

  LpWriter word(String text) {
    if (column == 0 && !name.isEmpty()) {
      row.append(' ').append(name).append(':');
    } else if (row.length() + text.length() > WRAP_AT) {
      line(row.toString());
      row.setLength(0);
    }
    row.append(' ').append(text);
    column++;
    return this;
  }

  /** Ends a row with its relation, such as "= 0", or a list of words with none. */
  void end(String relation) {
    if (column > 0) {
      line(relation.isEmpty() ? row.toString() : row + " " + relation);
    }
    row.setLength(0);
    name = "";
    column = 0;
  }

  void flush() {
    out.flush();
  }
}

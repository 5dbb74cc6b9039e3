package retile.file;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import retile.api.model.Problem;

/** A stream of problems, one JSON object a line. It never waits for more than the next line. */
public final class ProblemLines {
  private final String name;
  private final Reader in;
  private final boolean wide;
  private final StringBuilder line = new StringBuilder();
  private int number;
  private int last;

  /** Waits for the stream's first bytes; {@code name} stands for it in messages. */
  public ProblemLines(String name, InputStream bytes) throws IOException {
    this.name = name;
    PushbackInputStream peek = new PushbackInputStream(bytes, 2);
    int first = peek.read();
    int second = first == '\n' || first < 0 ? -1 : peek.read();
    for (int unread : new int[] {second, first}) {
      if (unread >= 0) {
        peek.unread(unread);
      }
    }
    // Latin-1 keeps bytes as they are, so that a badly encoded line spoils no other.
    Charset charset = StandardCharsets.ISO_8859_1;
    if ((first == 0xFF && second == 0xFE) || (first == '{' && second == 0)) {
      charset = StandardCharsets.UTF_16LE;
    } else if ((first == 0xFE && second == 0xFF) || (first == 0 && second == '{')) {
      charset = StandardCharsets.UTF_16BE;
    }
    wide = !charset.equals(StandardCharsets.ISO_8859_1);
    in = new BufferedReader(new InputStreamReader(peek, charset));
  }

  /** Moves to the next line that is not blank, and returns whether there is one. */
  public boolean advance() throws IOException {
    while (last >= 0) {
      if (readLine()) {
        return true;
      }
    }
    return false;
  }

  /** Keeps no more of a line than shows it to be too long; returns whether it has any content. */
  private boolean readLine() throws IOException {
    line.setLength(0);
    number++;
    boolean afterReturn = last == '\r';
    last = in.read();
    if (afterReturn && last == '\n') {
      last = in.read();
    }
    boolean content = false;
    for (; last >= 0 && last != '\n' && last != '\r'; last = in.read()) {
      content |= last != ' ' && last != '\t';
      if (line.length() <= InputLimits.BYTES) {
        line.append((char) last);
      }
    }
    return content;
  }

  /**
   * Returns the current line's problem, without warnings.
   *
   * @throws InputException if the line is bad
   */
  public Problem problem() {
    SourcePosition place = new SourcePosition(name, number);
    if (line.length() > InputLimits.BYTES) {
      throw Documents.tooLarge(place);
    }
    byte[] bytes =
        line.toString().getBytes(wide ? StandardCharsets.UTF_8 : StandardCharsets.ISO_8859_1);
    return SystemFile.problem(
        JsonTree.parse(place, TextDecoder.decode(place, bytes).strip()), warning -> {});
  }
}

package retile.demo;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.Optional;

/** A prompt over pipes or files: no editing, and each command is echoed before its output. */
final class PlainPrompt implements Prompt {
  private final BufferedReader in;
  private final PrintWriter out;
  private final PrintWriter err;

  PlainPrompt(InputStream in, PrintWriter out, PrintWriter err) {
    this.in = new BufferedReader(new InputStreamReader(in, StandardCharsets.UTF_8));
    this.out = out;
    this.err = err;
  }

  @Override
  public void print(String text) {
    if (!text.isEmpty()) {
      out.println(Prompt.printable(text));
    }
  }

  @Override
  public void printError(String text) {
    err.println(Prompt.printable(text));
  }

  @Override
  public boolean isUnread() {
    return out.checkError();
  }

  @Override
  public Optional<String> read() {
    try {
      Optional<String> line = Optional.ofNullable(in.readLine());
      line.ifPresent(command -> print("retile> " + command));
      return line;
    } catch (IOException unreadable) {
      // nohup leaves standard input open for writing only.
      return Optional.empty();
    }
  }
}

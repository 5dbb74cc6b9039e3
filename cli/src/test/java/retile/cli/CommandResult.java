package retile.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.stream.Stream;

/** What a command printed, when run in this JVM. */
public record CommandResult(int status, String out, String err) {
  /** Runs a command. */
  public static CommandResult of(Object... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status =
        Main.run(
            new PrintWriter(out),
            new PrintWriter(err),
            Stream.of(arguments).map(Object::toString).toArray(String[]::new));
    return new CommandResult(status, out.toString(), err.toString());
  }

  /** Requires success, and returns the output. */
  public String done() {
    assertEquals(0, status, out + err);
    return out;
  }

  /** Requires an exit status, and one message with some words. */
  public void fails(int expected, String words) {
    assertEquals(expected, status, out + err);
    assertTrue(err.contains(words) && !err.contains("Exception"), err);
  }
}

package retile.cli.offline;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import retile.cli.Main;

/** One run of the command line in this JVM. */
record CommandRun(int status, String out, String err) {
  static CommandRun of(String... args) {
    return withInput("", args);
  }

  static CommandRun withInput(String input, String... args) {
    return withInput(input.getBytes(StandardCharsets.UTF_8), args);
  }

  static CommandRun withInput(byte[] input, String... args) {
    InputStream before = System.in;
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    System.setIn(new ByteArrayInputStream(input));
    try {
      int status = Main.run(new PrintWriter(out), new PrintWriter(err), args);
      return new CommandRun(status, out.toString(), err.toString());
    } finally {
      System.setIn(before);
    }
  }

  Map<String, Object> json() {
    assertEquals(1, out.lines().count(), out + err);
    return Case.object(out);
  }
}

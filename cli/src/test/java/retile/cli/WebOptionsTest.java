package retile.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code --web} and its companions. */
class WebOptionsTest {

  @ParameterizedTest
  @CsvSource({
    "demo --web 65536, is not a port from 0 to 65535",
    "demo --web ::1:80, is not a port from 0 to 65535",
    "node rig 1 --web localhost, is not a port from 0 to 65535",
    "demo --web 80 --no-web, --web cannot go with --no-web"
  })
  void badUsageIsExplained(String command, String cause) {
    StringWriter err = new StringWriter();
    int status =
        Main.run(new PrintWriter(new StringWriter()), new PrintWriter(err), command.split(" "));
    assertEquals(2, status);
    assertTrue(err.toString().contains(cause), err.toString());
  }
}

package retile.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import retile.host.WebOptions;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetSocketAddress;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

/** {@code --web} and its companions. */
class WebOptionsTest {
  @Test
  void theDefaultIsLoopback() {
    WebOptions options = CommandLine.populateCommand(new WebOptions());
    assertEquals(Optional.empty(), options.chosen());
    assertEquals(new InetSocketAddress("127.0.0.1", 8642), options.chosenOrUsual().address());
  }

  @ParameterizedTest
  @CsvSource({"80,127.0.0.1,80", ":0,127.0.0.1,0", "0.0.0.0:65535,0.0.0.0,65535", "[::1]:9,::1,9"})
  void anAddressIsRead(String text, String host, int port) {
    WebOptions options = CommandLine.populateCommand(new WebOptions(), "--web", text);
    assertEquals(new InetSocketAddress(host, port), options.chosenOrUsual().address());
  }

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

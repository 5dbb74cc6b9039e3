package retile.render.web;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.net.InetSocketAddress;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WebAddressTest {
  @ParameterizedTest
  @CsvSource({"80,127.0.0.1,80", ":0,127.0.0.1,0", "0.0.0.0:65535,0.0.0.0,65535", "[::1]:9,::1,9"})
  void theHostIsLoopbackUnlessOneIsNamed(String text, String host, int port) {
    assertEquals(new InetSocketAddress(host, port), WebAddress.parse(text));
  }
}

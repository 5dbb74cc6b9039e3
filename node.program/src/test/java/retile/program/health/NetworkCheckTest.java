package retile.program.health;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import retile.program.process.ProgramThreads;

final class NetworkCheckTest {
  private static final Duration LONG = Duration.ofMinutes(1);

  @ParameterizedTest
  @CsvSource({
    "HTTP/1.0 200 OK~~,",
    "HTTP/1.1 302 Found~Location: /never~~,",
    "HTTP/1.1 103~Link: x~~HTTP/1.1 204~~,",
    "HTTP/1.1 503 Busy~~, answered with status 503",
    "SSH-2.0~, the answer is not HTTP",
    "'', the connection was closed with no answer"
  })
  void goesByTheStatus(String answer, String failure) throws Exception {
    try (ServerSocket server = listen()) {
      CompletableFuture<String> request = new CompletableFuture<>();
      ProgramThreads.start(
          "server",
          () -> {
            try (Socket client = server.accept()) {
              BufferedReader in =
                  new BufferedReader(new InputStreamReader(client.getInputStream(), UTF_8));
              request.complete(in.lines().takeWhile(line -> !line.isEmpty()).toList().get(0));
              client.getOutputStream().write(answer.replace("~", "\r\n").getBytes(UTF_8));
            } catch (IOException e) {
              request.completeExceptionally(e);
            }
          });
      URI url = URI.create("http://localhost:" + server.getLocalPort() + "/é?a=b");
      assertEquals(
          Optional.ofNullable(failure),
          new NetworkCheck(url).check(LONG).map(why -> why.substring(why.lastIndexOf(": ") + 2)));
      assertEquals("GET /%C3%A9?a=b HTTP/1.1", request.get());
    }
  }

  @Test
  void hangsUpOnAServerThatNeverEndsItsAnswer() throws Exception {
    try (ServerSocket server = listen()) {
      ProgramThreads.start(
          "server",
          () -> {
            try (Socket client = server.accept()) {
              while (!server.isClosed()) {
                client.getOutputStream().write("HTTP/1.1 100\r\n\r\n".getBytes(UTF_8));
              }
            } catch (IOException hungUp) {
              // As it should.
            }
          });
      Optional<String> failure =
          new NetworkCheck(URI.create("http://127.0.0.1:" + server.getLocalPort()))
              .check(Duration.ofMillis(50));
      assertTrue(failure.orElseThrow().endsWith("timed out after 50 ms"), failure::toString);
    }
  }

  @Test
  void passesWhileAPortListens() throws Exception {
    NetworkCheck check;
    try (ServerSocket server = listen()) {
      check = new NetworkCheck("localhost", server.getLocalPort());
      assertEquals(Optional.empty(), check.check(LONG));
    }
    assertTrue(check.check(LONG).isPresent());
  }

  private static ServerSocket listen() throws IOException {
    return new ServerSocket(0, 10, InetAddress.getLoopbackAddress());
  }
}

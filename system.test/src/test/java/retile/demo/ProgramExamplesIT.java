package retile.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.Proxy;
import java.net.ServerSocket;
import java.net.URI;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import retile.api.host.Event;
import retile.file.SystemFile;
import retile.scenario.Scenario;

/** The three examples with programs, together in one demo. */
@EnabledOnOs(OS.LINUX)
class ProgramExamplesIT {
  private static final String ALLOCATORS = "allocator: true}\n";

  @TempDir Path folder;

  @Test
  void eachGoesOnOnAnotherTile() throws Exception {
    boolean possible = new ProcessBuilder("sh", "-c", "command -v python3").start().waitFor() == 0;
    assumeTrue(possible || "true".equals(System.getenv("CI")), "python3 is not installed");
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }

    try (TestDemo demo = new TestDemo(examples(port), folder)) {
      demo.until(() -> page(port).equals("Served by tile " + demo.tilesOf("web").get(0) + "\n"));
      demo.until(() -> counts(demo).size() >= 5);
      List<String> busy =
          Stream.of("web", "counter", "address")
              .map(name -> demo.tilesOf(name).get(0))
              .distinct()
              .toList();
      for (String tile : busy) {
        demo.shell("crash " + tile);
        demo.awaitPlan(epoch -> epoch.faults().tiles().equals(Set.of(tile)));
        assertNotEquals(tile, demo.tilesOf("web").get(0));
        demo.until(() -> page(port).equals("Served by tile " + demo.tilesOf("web").get(0) + "\n"));
        demo.shell("recover " + tile);
        demo.awaitPlan(epoch -> epoch.faults().tiles().isEmpty());
      }

      int counted = counts(demo).size();
      demo.until(() -> counts(demo).size() >= counted + 3);
      List<Integer> counts = counts(demo);
      assertEquals(
          IntStream.rangeClosed(1, Collections.max(counts)).boxed().toList(),
          counts.stream().distinct().toList());
      assertEquals(1, Collections.frequency(counts, 1), counts::toString);

      assertTrue(
          logs(demo, "would hold 192.0.2.100 here, but changes nothing").size() >= 2, demo::story);
      assertEquals(null, NetworkInterface.getByName("floating0"));
    }
  }

  /** Joins the examples, which have the same platform and allocators. */
  private static Scenario examples(int port) throws IOException {
    StringBuilder system = new StringBuilder();
    for (String name : List.of("web-server", "python-counter", "floating-ip")) {
      String text =
          Files.readString(Path.of("..", "examples", name, "system.yaml"))
              .replace("./programs/", "./" + name + "/programs/")
              .replace(
                  "[python3, programs/",
                  "[python3, " + Path.of("..", "examples", name).toAbsolutePath() + "/programs/");
      system.append(
          system.isEmpty() ? text : text.substring(text.indexOf(ALLOCATORS) + ALLOCATORS.length()));
    }
    String quick =
        system
            .toString()
            .replace("8000", Integer.toString(port))
            .replace("seconds: 1", "seconds: 0.1");
    return SystemFile.parse("examples", quick.getBytes(UTF_8), Assertions::fail);
  }

  private static String page(int port) {
    try {
      URLConnection connection =
          URI.create("http://127.0.0.1:" + port).toURL().openConnection(Proxy.NO_PROXY);
      connection.setReadTimeout(5_000);
      try (InputStream in = connection.getInputStream()) {
        return new String(in.readAllBytes(), UTF_8);
      }
    } catch (IOException e) {
      return e.toString();
    }
  }

  private static List<Integer> counts(TestDemo demo) throws InterruptedException {
    return logs(demo, ": count ").stream()
        .map(line -> Integer.valueOf(line.replaceAll(".* ", "")))
        .toList();
  }

  private static List<String> logs(TestDemo demo, String part) throws InterruptedException {
    return demo.events(Event.Notice.class).stream()
        .filter(notice -> notice.kind().equals("log"))
        .map(Event.Notice::detail)
        .filter(detail -> detail.contains(part))
        .toList();
  }
}

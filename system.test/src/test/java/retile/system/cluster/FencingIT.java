package retile.system.cluster;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import retile.cli.CommandResult;
import retile.cluster.folder.HardwareTemplate;

/**
 * A fenced program, a fenced standby pair and the floating address of the examples, on three real
 * tiles in network namespaces. They may use only tiles 1 and 2, so each fault hits all of them and
 * sends them to the other tile. A fourth host is the address's client. Needs root.
 */
@EnabledOnOs(OS.LINUX)
class FencingIT {
  private static final List<String> TILES = List.of("1", "2", "3");
  private static final String CLIENT = "4";
  private static final String ADDRESS = "10.77.0.100";
  private static final Path SCRIPTS = Path.of("src/test/resources/fencing").toAbsolutePath();
  private static final String SYSTEM =
      """
      platform: {tiles: ["1", "2", "3"], links: all, capacity: {cpu: 4}}
      applications:
        - {name: allocator, replicas: 3, allocator: true, solvers: [search]}
        - {name: writer, command: [./programs/witness.py], env: {TRACE: "%s"}, fenced: true, only: ["1", "2"]}
        - name: pair
          command: [./programs/witness.py]
          env: {TRACE: "%s"}
          replicas: 2
          standby: true
          fenced: true
          only: ["1", "2"]
        - name: address
          command: [./programs/floating_ip.py]
          settings: {address: %s, interface: wire}
          health: {socket: true}
          fenced: true
          only: ["1", "2"]
      """;

  private final TestNamespaces network = new TestNamespaces();
  @TempDir Path scratch;
  private TestProcesses nodes;
  private Path rig;
  private List<CopyTrace> traces;

  @AfterEach
  void stop() throws Exception {
    nodes.close();
    network.unwire();
  }

  @Test
  void noFaultMakesTwoCopiesAndTheAddressFollows() throws Exception {
    start();
    operate("drain", "2");
    awaitAllOn("1");
    operate("undrain", "2");
    awaitWhole();

    // The client still reaches the tile that is cut off, so it would notice an address left there.
    network.cut("1", "2");
    network.cut("1", "3");
    awaitAllOn("2");
    network.mend("1", "2");
    network.mend("1", "3");
    awaitWhole();

    signal("STOP", "2");
    awaitAllOn("1");
    signal("CONT", "2");
    awaitWhole();

    nodes.kill("1");
    awaitAllOn("2");
    startTile("1");
    awaitWhole();

    operate("drain", "2");
    awaitAllOn("1");

    for (String tile : TILES) {
      nodes.process(tile).destroy();
    }
    for (String tile : TILES) {
      nodes.until(() -> !nodes.process(tile).isAlive());
    }
    for (String tile : TILES) {
      startTile(tile);
    }
    awaitAllOn("1");
    operate("undrain", "2");
    awaitWhole();

    nodes.kill("1");
    nodes.kill("3");
    operate("restart-planning", "--yes");
    awaitAllOn("2");
    for (CopyTrace trace : traces) {
      List<CopyTrace.CopySpan> copies = trace.copies();
      assertTrue(copies.size() >= 7, copies::toString);
      assertEquals(
          1, copies.get(copies.size() - 1).token() / 10_000_000_000_000L, "generations added");
    }
  }

  private void start() throws Exception {
    nodes = new TestProcesses(scratch);
    boolean possible =
        TestNamespaces.run("sh", "-c", "command -v python3 && test -c /dev/net/tun").status() == 0;
    assumeTrue(possible || "true".equals(System.getenv("CI")), "needs python3 and /dev/net/tun");
    network.wire(List.of("1", "2", "3", CLIENT));
    // Within the test, only an announcement can now correct the client's cache.
    network.ip(
        CLIENT, "ntable change name arp_cache dev wire base_reachable 3600000 delay_probe 3600000");

    Path programs = Files.createDirectory(scratch.resolve("programs"));
    for (Path script :
        List.of(
            SCRIPTS.resolve("witness.py"),
            Path.of("../examples/floating-ip/programs/floating_ip.py"))) {
      Files.copy(
          script, programs.resolve(script.getFileName()), StandardCopyOption.COPY_ATTRIBUTES);
    }
    traces =
        List.of(new CopyTrace(scratch.resolve("writer")), new CopyTrace(scratch.resolve("pair")));
    String system =
        SYSTEM.formatted(traces.get(0).file(), traces.get(1).file(), ADDRESS)
            + TestProcesses.TIMING;
    rig = scratch.resolve("rig");
    Path file = Files.writeString(scratch.resolve("system.yaml"), system);
    CommandResult.of("init", file, "--out", rig, "--first-host", "10.77.0.1").done();
    Files.writeString(rig.resolve("hardware.yaml"), HardwareTemplate.text(true));

    String neighbour = SCRIPTS.resolve("neighbour.py").toString();
    for (String tile : TILES) {
      startTile(tile);
      nodes.start(
          "server " + tile,
          new ProcessBuilder(network.on(tile, "python3", neighbour, "serve", tile)));
    }
    nodes.start(
        "client", new ProcessBuilder(network.on(CLIENT, "python3", neighbour, "ask", ADDRESS)));
    awaitWhole();
  }

  private void startTile(String tile) throws IOException {
    nodes.start(rig, tile, network.on(tile).toArray(String[]::new));
  }

  private void operate(String command, String argument) {
    // On a busy machine the command can give up on its first question, before it orders anything.
    nodes.until(
        () -> {
          CommandResult result = nodes.run(network.on("2"), "", command, rig, argument);
          boolean unheard = result.err().contains("answers: none is running");
          if (!unheard) {
            result.done();
          }
          return !unheard;
        });
  }

  /** Signals the JVM alone, so its programs and their guards run on. */
  private void signal(String signal, String tile) throws Exception {
    TestNamespaces.run("sh", "-c", "kill -" + signal + " " + nodes.process(tile).pid()).done();
  }

  private void awaitAllOn(String tile) throws IOException {
    long since = System.nanoTime();
    for (CopyTrace trace : traces) {
      nodes.until(() -> trace.runsOn(tile, since));
    }
    nodes.until(
        () ->
            nodes
                .read("client", "out")
                .endsWith("claimed by [" + tile + "], reached [" + tile + "]\n"));
    assertOneOfEach();
  }

  /** Waits until every tile is back in the plan, and both replicas of the pair run. */
  private void awaitWhole() throws IOException {
    for (String tile : TILES) {
      nodes.awaitFaults(tile, List.of(), List.of());
    }
    for (String tile : List.of("1", "2")) {
      nodes.until(() -> eventsOfPair(tile, "started") > eventsOfPair(tile, "stopped"));
    }
    assertOneOfEach();
  }

  private long eventsOfPair(String tile, String kind) {
    return nodes.events(tile, kind).stream()
        .filter(event -> event.get("instance").toString().startsWith("pair"))
        .count();
  }

  private void assertOneOfEach() throws IOException {
    for (CopyTrace trace : traces) {
      trace.assertOneAtATime(nodes::log);
    }
    assertTrue(
        nodes
            .read("client", "out")
            .lines()
            .allMatch(line -> line.matches("claimed by \\[\\d?], .*")),
        nodes::log);
  }
}

package retile.system.cluster;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import retile.cli.CommandResult;
import retile.cluster.folder.HardwareTemplate;

/** Four tiles, each in a network namespace of its own, on a switch in a fifth. Needs root. */
@EnabledOnOs(OS.LINUX)
@Tag("paired")
class NamespacesIT {
  private static final List<String> TILES = List.of("1", "2", "3", "4");

  private final TestNamespaces network = new TestNamespaces();
  @TempDir Path scratch;
  private TestProcesses nodes;

  @BeforeEach
  void wire() throws Exception {
    nodes = new TestProcesses(scratch);
    network.wire(TILES);
  }

  @AfterEach
  void unwire() throws Exception {
    nodes.close();
    network.unwire();
  }

  @Test
  void tilesFindACutLinkAndOnlyTheMajorityOfAPartitionPlans() throws Exception {
    Path rig = scratch.resolve("rig");
    String system =
        """
        platform: {mesh: 2x2}
        applications:
          - {name: led, component: led}
          - {name: allocator, replicas: 3, allocator: true, solvers: [search]}
        """;
    CommandResult.of(
            "init",
            Files.writeString(scratch.resolve("system.yaml"), system + TestProcesses.TIMING),
            "--out",
            rig,
            "--first-host",
            "10.77.0.1")
        .done();
    Files.writeString(rig.resolve("hardware.yaml"), HardwareTemplate.text(true));
    for (String tile : TILES) {
      nodes.start(rig, tile, network.on(tile).toArray(String[]::new));
    }
    awaitEverywhere(List.of());

    network.cut("1", "2");
    awaitEverywhere(List.of(List.of("1", "2")));
    network.mend("1", "2");
    awaitEverywhere(List.of());

    network.ip(TestNamespaces.SWITCH, "link set port3 master aside");
    network.ip(TestNamespaces.SWITCH, "link set port4 master aside");
    // Of two equal halves, the one with the earliest tile goes on.
    Map<?, ?> plan = nodes.awaitFaults("1", List.of("3", "4"), List.of());
    assertTrue(List.of("1", "2").contains(TestProcesses.tileOf(plan, "led")));
    Map<?, ?> aside =
        TestProcesses.parse(nodes.run(network.on("4"), "", "status", rig, "--json").done());
    assertEquals(false, aside.get("quorum"));
    assertTrue((Integer) aside.get("epoch") < (Integer) plan.get("epoch"));

    network.ip(TestNamespaces.SWITCH, "link set port3 master core");
    network.ip(TestNamespaces.SWITCH, "link set port4 master core");
    nodes.awaitFaults("1", List.of(), List.of());
    nodes.until(
        () ->
            nodes.events("4", "plan").stream()
                .anyMatch(each -> (Integer) each.get("epoch") > (Integer) plan.get("epoch")));
    Map<Object, Object> placements = new HashMap<>();
    for (String tile : TILES) {
      for (Map<?, ?> each : nodes.events(tile, "plan")) {
        assertEquals(
            placements.computeIfAbsent(each.get("epoch"), epoch -> each.get("placement")),
            each.get("placement"));
      }
    }
  }

  @Test
  void tilesFollowTheirNamesAndReportARefusedSendAndAClone() throws Exception {
    Path rig = scratch.resolve("rig");
    String system = "platform: {mesh: 1x3}\napplications: [{name: led, component: led}]\n";
    CommandResult.of(
            "init",
            Files.writeString(scratch.resolve("system.yaml"), system + TestProcesses.TIMING),
            "--out",
            rig,
            "--hosts",
            "one,two,three")
        .done();
    Files.writeString(rig.resolve("hardware.yaml"), HardwareTemplate.text(true));
    Path copy = scratch.resolve("copy");
    TestNamespaces.run("cp", "-a", rig.toString(), copy.toString()).done();
    // Of the second tile's addresses, one leads back to the sender and one has no route.
    String others = "10.77.0.1 one\n127.0.1.1 two\nfd77::2 two\n10.77.0.2 two\n";
    Path hosts = Files.writeString(scratch.resolve("hosts"), others + "10.77.0.3 three\n");
    for (String tile : List.of("1", "2", "3")) {
      nodes.start(rig, tile, withHosts(tile, hosts).toArray(String[]::new));
    }
    nodes.awaitFaults("2", List.of(), List.of());

    network.ip("3", "address delete 10.77.0.3/24 dev wire");
    nodes.awaitFaults("2", List.of("3"), List.of());
    assertTrue(detail("3", "send-refused").contains("refuses to send to 10.77.0."));
    network.ip("3", "address add 10.77.0.33/24 dev wire");
    Files.writeString(hosts, others + "10.77.0.33 three\n");
    long movedAt = System.nanoTime();
    nodes.awaitFaults("3", List.of(), List.of());
    nodes.awaitFaults("2", List.of(), List.of());
    Duration found = Duration.ofNanos(System.nanoTime() - movedAt);
    assertTrue(found.toSeconds() < 12, "it was back after " + found);
    assertEquals(List.of(), nodes.events("1", "send-refused"));
    assertEquals(List.of(), nodes.events("1", "dropped"));

    nodes.start("clone", nodes.retile(withHosts("4", hosts), "node", copy, "3", "--json"));
    nodes
        .run(
            network.on(TestNamespaces.SWITCH, "env", hostsOption(hosts)),
            "",
            "status",
            rig,
            "--timeout",
            "500ms")
        .fails(
            1,
            "node 1 cannot be reached: this machine refuses to send to 10.77.0.1, UDP port 7800 (");
    for (String each : List.of("2", "3", "clone")) {
      assertTrue(detail(each, "duplicate-name").contains("node 3, at 10.77.0.33 and 10.77.0.4"));
    }
    nodes.awaitFaults("2", List.of("3"), List.of());
    String status = nodes.run(withHosts("1", hosts), "", "status", rig).done();
    assertTrue(status.contains("more than one process runs as node 3"), status);
  }

  private List<String> withHosts(String tile, Path hosts) {
    return network.on(tile, "env", hostsOption(hosts));
  }

  private static String hostsOption(Path hosts) {
    return "RETILE_JAVA_OPTS=" + TestProcesses.JAVA_OPTIONS + " -Djdk.net.hosts.file=" + hosts;
  }

  private String detail(String process, String kind) {
    nodes.until(() -> !nodes.events(process, kind).isEmpty());
    return (String) nodes.events(process, kind).get(0).get("detail");
  }

  private void awaitEverywhere(List<List<String>> links) {
    TILES.forEach(tile -> nodes.awaitFaults(tile, List.of(), links));
  }
}

package retile.system.cluster;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import retile.cli.CommandResult;
import retile.render.text.ExitStatus;

/** The life of one cluster of five processes, each with its own copy of the folder. */
@DisabledOnOs(OS.WINDOWS)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Tag("paired")
class ClusterIT {
  private static final List<String> TILES = List.of("1", "2", "3", "4", "5");
  private static final String APPLICATIONS =
      """
      applications:
        - {name: led, component: led}
        - {name: allocator, replicas: 3, allocator: true, solvers: [search]}
      """;

  private Path scratch;
  private Path rig;
  private TestProcesses nodes;

  @BeforeAll
  void start(@TempDir Path folder) throws Exception {
    scratch = folder;

    nodes = new TestProcesses(scratch);
    String platform =
        "platform: {tiles: [1, 2, 3, 4, 5], links: [[1, 2], [2, 3], [3, 4], [4, 5], [5, 1]]}\n";
    rig = nodes.init("my rig", platform + APPLICATIONS + TestProcesses.TIMING, 5);
    for (String tile : TILES) {
      nodes.start(copy("host " + tile), tile);
    }
  }

  @BeforeEach
  void awaitHealth() {
    awaitFaulty(List.of(), TILES);
  }

  @AfterAll
  void stop() {
    nodes.close();
  }

  @Test
  @Order(1)
  void aSecondNodeIsRefusedAndOnlyTheOwnerHasTheShell() throws Exception {
    nodes.run(List.of(), "", "node", host("1"), "1").fails(2, "node 1 is already running");
    nodes.run(List.of(), "", "node", copy("twin"), "1").fails(2, "the port is already in use");

    assertTrue(
        CommandResult.of("shell", host("1"), "1", "lb -s").done().contains("retile.net.jgroups"));
    CommandResult.of("shell", host("1"), "1", "nonsense").fails(1, "there is no command");
    Path socket = Path.of(Files.readString(host("1").resolve("state/1/shell-socket")));
    assertEquals(
        "rwx------",
        PosixFilePermissions.toString(Files.getPosixFilePermissions(socket.getParent())));

    Path stranger = copy("stranger");
    Files.writeString(stranger.resolve("cluster.key"), "ab".repeat(32));
    CommandResult.of("status", stranger, "--timeout", "300ms").fails(1, "their key differs");
    Map<?, ?> node = (Map<?, ?>) ((Map<?, ?>) status().get("nodes")).get("1");
    assertTrue((Integer) ((Map<?, ?>) node.get("rejected")).get("wrong-key") > 0);
  }

  @Test
  @Order(2)
  void aKilledTileIsReplacedAndAFreshCopyOfTheFolderGivesItNoSecondVote() throws Exception {
    String victim = TestProcesses.tileOf(status(), "led");
    nodes.kill(victim);
    String heir = TestProcesses.tileOf(awaitFaulty(List.of(victim), without(victim)), "led");
    nodes.until(
        () ->
            nodes.events(heir, "started").stream()
                .anyMatch(event -> event.get("instance").equals("led")));

    Files.move(host(victim), scratch.resolve("broken card"));
    nodes.start(copy("host " + victim), victim);
    awaitFaulty(List.of(), TILES);
    assertEquals(1, nodes.events(victim, "state-lost").size());
  }

  @Test
  @Order(3)
  void sigtermHandsTheWorkOverAndTheStateSurvives() throws Exception {
    String tile = TestProcesses.tileOf(status(), "led");
    nodes.process(tile).destroy();
    assertEquals(0, nodes.process(tile).waitFor());
    List<Map<?, ?>> plans = nodes.events(tile, "plan");
    assertNotEquals(tile, TestProcesses.tileOf(plans.get(plans.size() - 1), "led"));

    awaitFaulty(List.of(tile), without(tile));
    nodes.start(host(tile), tile);
    assertEquals(List.of(), awaitFaulty(List.of(), TILES).get("cordoned"));
    assertEquals(List.of(), nodes.events(tile, "state-lost"));
  }

  @Test
  @Order(4)
  void drainedWorkDoesNotStopOffOnATileThatIsDrainedNext() throws Exception {
    Map<?, ?> before = status();
    String busy = TestProcesses.tileOf(before, "led");
    Collection<?> used = ((Map<?, ?>) before.get("placement")).values();
    String idle =
        TILES.stream().filter(tile -> !used.contains(List.of(tile))).findFirst().orElseThrow();
    int plans = nodes.events(idle, "plan").size();

    CommandResult.of("drain", rig, busy, idle).done();

    nodes.until(() -> nodes.events(idle, "plan").size() >= plans + 2);
    assertTrue(
        nodes.events(idle, "plan").stream()
            .skip(plans)
            .noneMatch(plan -> ((Map<?, ?>) plan.get("placement")).containsValue(List.of(idle))));
    CommandResult.of("undrain", rig, busy, idle).done();
  }

  @Test
  @Order(5)
  void ordersOutliveTheLossOfAMajority() throws Exception {
    String tile = TestProcesses.tileOf(status(), "led");
    Map<?, ?> drained = TestProcesses.parse(CommandResult.of("drain", rig, tile, "--json").done());
    assertNotEquals(tile, TestProcesses.tileOf(drained, "led"));
    assertFalse(
        ((Map<?, ?>) ((Map<?, ?>) status().get("nodes")).get(tile)).containsKey("instance"));
    CommandResult.of("undrain", rig, tile).done();
    CommandResult.of("drain", rig, "5").done();

    Path changed =
        Files.writeString(
            scratch.resolve("new.yaml"), APPLICATIONS.replace("name: led", "name: lamp"));
    assertTrue(
        CommandResult.of("apply", rig, changed, "--dry-run")
            .done()
            .matches("(?s).*start +lamp.*stop +led.*"));
    assertEquals(List.of("led", "allocator"), status().get("applications"));
    CommandResult.of("apply", rig, changed).done();
    assertTrue(CommandResult.of("release", rig, "lamp").done().contains("Not held back: lamp"));
    CommandResult.of("release", rig, "lump").fails(2, "lamp");
    CommandResult.of("restart-planning", rig, "--yes").fails(1, "planning goes on by itself");

    List.of("1", "2", "3").forEach(name -> nodes.process(name).destroyForcibly());
    String key = Files.readString(rig.resolve("cluster.key"));
    nodes.run(List.of(), "yes\n", "restart-planning", rig).fails(1, "not confirmed");
    assertEquals(key, Files.readString(rig.resolve("cluster.key")));
    nodes.run(List.of(), "restart\n", "restart-planning", rig).done();
    assertNotEquals(key, Files.readString(rig.resolve("cluster.key")));
    assertEquals(
        Files.readString(rig.resolve("cluster.key")),
        Files.readString(host("4").resolve("cluster.key")));
    Map<?, ?> restarted = awaitFaulty(List.of("1", "2", "3"), List.of("4", "5"));
    assertEquals("4", TestProcesses.tileOf(restarted, "lamp"));
    assertEquals(List.of("5"), restarted.get("cordoned"));

    nodes.start(host("1"), "1");
    nodes.until(() -> !nodes.events("1", "dropped").isEmpty());
    assertEquals(List.of(), nodes.events("1", "plan"));
    nodes.kill("1");
    for (String file : List.of("generation.yaml", "cluster.key")) {
      Files.copy(rig.resolve(file), host("1").resolve(file), StandardCopyOption.REPLACE_EXISTING);
    }
    nodes.start(host("1"), "1");
    awaitFaulty(List.of("2", "3"), List.of("1", "4", "5"));
    assertEquals(1, nodes.events("1", "state-lost").size());
  }

  @Test
  @Order(0)
  void aNodeWhoseFrameworkIsStoppedAsksToBeStartedAgain() throws Exception {
    CommandResult.of("shell", host("2"), "2", "stop 0");
    assertEquals(ExitStatus.RESTART, nodes.process("2").waitFor());
    awaitFaulty(List.of("2"), without("2"));
    nodes.start(host("2"), "2");
  }

  private Map<?, ?> awaitFaulty(List<String> faulty, List<String> at) {
    return at.stream().map(tile -> nodes.awaitFaults(tile, faulty, List.of())).toList().get(0);
  }

  private static List<String> without(String tile) {
    return TILES.stream().filter(other -> !other.equals(tile)).toList();
  }

  private Map<?, ?> status() {
    return TestProcesses.parse(CommandResult.of("status", rig, "--json", "--timeout", "5s").done());
  }

  private Path host(String tile) {
    return scratch.resolve("host " + tile);
  }

  private Path copy(String name) throws Exception {
    Path copy = scratch.resolve(name);
    assertEquals(
        0, new ProcessBuilder("cp", "-Rp", rig.toString(), copy.toString()).start().waitFor());
    return copy;
  }
}

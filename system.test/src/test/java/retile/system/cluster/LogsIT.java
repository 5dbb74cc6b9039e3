package retile.system.cluster;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import retile.cli.CommandResult;
import retile.cluster.folder.FreePorts;

/** What {@code logs} and {@code status} show of programs on three real processes. */
@EnabledOnOs(OS.LINUX)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Tag("paired")
class LogsIT {
  private static final List<String> TILES = List.of("a", "b", "c");
  private static final String WORKING =
      """
      applications:
        - {name: allocator, replicas: 3, allocator: true, solvers: [search]}
        - name: ticker
          command: 'n=0; while sleep 0.05; do n=$((n+1)); echo "tick $n"; done'
          env: {PASSWORD: not-to-be-shown}
        - {name: pilot, replicas: 2, standby: true, command: 'echo "I am $RETILE_INSTANCE"; exec sleep 600'}
      """;
  private static final String BROKEN =
      """
        - name: broken
          command: 'printf "\\033[31mno\\007 config\\n" >&2; exit 3'
          health: {command: "false", every: 1s}
          max-failures: 1
        - {name: client, after: [broken], command: sleep 600}
      """;

  private Path scratch;
  private Path rig;
  private TestProcesses nodes;

  @BeforeAll
  void start(@TempDir Path folder) throws Exception {
    scratch = folder;
    rig = scratch.resolve("rig");
    nodes = new TestProcesses(scratch);
    String platform = "platform: {tiles: [a, b, c], links: all, capacity: {cpu: 4}}\n";
    Path system =
        Files.writeString(
            scratch.resolve("system.yaml"), platform + WORKING + BROKEN + TestProcesses.TIMING);
    CommandResult.of("init", system, "--out", rig, "--local", "--base-port", FreePorts.find(3))
        .done();
    for (String tile : TILES) {
      nodes.start(rig, tile);
    }
  }

  @AfterAll
  void stop() {
    nodes.close();
  }

  @Test
  @Order(1)
  void statusSaysWhyInstancesDoNotRun() {
    awaitOutput(
        "(?s).*broken is failing on tile .: it exited with status 3\n  \\| no\\\\u0007 config\n"
            + "client is waiting on tile .: it waits to start: no instance of broken is ready\n"
            + "pilot-. is the active replica of pilot.\nbroken has failed on every tile.*",
        "status",
        rig);
    CommandResult.of("status", rig, "--check").fails(1, "client is waiting");
    String json = CommandResult.of("status", rig, "--json").done();
    assertEquals(false, TestProcesses.parse(json).get("healthy"));
    assertFalse(json.contains("not-to-be-shown"));
  }

  @Test
  @Order(2)
  void aRemovedInstanceKeepsItsLinesFromEveryTile() throws Exception {
    CommandResult.of("apply", rig, Files.writeString(scratch.resolve("new.yaml"), WORKING)).done();
    nodes.until(() -> CommandResult.of("status", rig, "--check").status() == 0);
    String broken = CommandResult.of("logs", rig, "broken").done();
    for (String tile : TILES) {
      assertTrue(broken.contains("Z " + tile + " broken/1 | no\\u0007 config\n"), broken);
      assertTrue(
          broken.contains("Z " + tile + " broken/1 * failed: it exited with status 3\n"), broken);
    }
    String pilots = CommandResult.of("logs", rig, "pilot").done();
    assertTrue(pilots.contains("| I am pilot-1") && pilots.contains("| I am pilot-2"), pilots);
    assertTrue(pilots.contains(" * active, with token "), pilots);
    assertEquals(2, CommandResult.of("logs", rig, "ticker", "-n", 2).done().lines().count());
    assertTrue(CommandResult.of("shell", rig, "a", "logs pilot").done().contains("I am pilot-2"));
    CommandResult.of("logs", rig, "tickr").fails(2, "did you mean \"ticker\"?");
    CommandResult.of("logs", rig, "ticker", "-n", -1).fails(2, "--tail");
  }

  @Test
  @Order(3)
  void followsAMoveAndARestartWithNoLineDoubledOrLost() throws Exception {
    String first =
        TestProcesses.tileOf(
            TestProcesses.parse(CommandResult.of("status", rig, "--json").done()), "ticker");
    nodes.start("follower", nodes.retile(List.of(), "logs", rig, "ticker", "--follow", "--json"));
    nodes.until(() -> ticks(followed()).containsKey(first));
    nodes.kill(first);
    int elsewhere = ticksApartFrom(first);
    nodes.until(() -> ticksApartFrom(first) > elsewhere);
    CommandResult without = CommandResult.of("logs", rig, "ticker", "--timeout", "500ms");
    assertTrue(without.done().contains("| tick 1\n"));
    assertTrue(without.err().contains("tile " + first + " does not answer"), without.err());

    int runs = Collections.frequency(ticks(followed()).get(first), 1);
    nodes.start(rig, first);
    nodes.until(() -> !nodes.events(first, "plan").isEmpty());
    List<String> others = TILES.stream().filter(tile -> !tile.equals(first)).toList();
    CommandResult.of("drain", rig, others.get(0), others.get(1)).done();
    nodes.until(() -> Collections.frequency(ticks(followed()).get(first), 1) > runs);

    for (List<Integer> ticks : ticks(followed()).values()) {
      for (int at = 0; at < ticks.size(); at++) {
        assertTrue(
            ticks.get(at) == 1 || (at > 0 && ticks.get(at) == ticks.get(at - 1) + 1),
            ticks::toString);
      }
    }
    List<Integer> stored =
        ticks(CommandResult.of("logs", rig, "ticker", "--json").done()).get(first);
    assertTrue(Collections.frequency(stored, 1) > runs, "the lines from before the kill are kept");
  }

  @Test
  @Order(4)
  void endsOnAClosedPipeAndWithoutACluster() throws Exception {
    Process follower = nodes.retile(List.of(), "logs", rig, "ticker", "-f").start();
    try {
      follower.getInputStream().close();
      assertTrue(follower.waitFor(TestProcesses.PATIENCE.toSeconds(), TimeUnit.SECONDS));
      assertEquals(0, follower.exitValue());
    } finally {
      follower.destroyForcibly();
    }
    nodes.close();
    CommandResult.of("logs", rig, "ticker", "--timeout", "200ms").fails(1, "no node of");
  }

  private void awaitOutput(String pattern, Object... command) {
    await()
        .atMost(TestProcesses.PATIENCE)
        .untilAsserted(
            () -> {
              String out = CommandResult.of(command).out();
              assertTrue(out.matches(pattern), out);
            });
  }

  private int ticksApartFrom(String tile) {
    return ticks(followed()).entrySet().stream()
        .filter(each -> !each.getKey().equals(tile))
        .mapToInt(each -> each.getValue().size())
        .sum();
  }

  private String followed() {
    return nodes.read("follower", "out");
  }

  /** Returns the ticker's counts, by tile. */
  private static Map<Object, List<Integer>> ticks(String json) {
    Map<Object, List<Integer>> ticks = new HashMap<>();
    for (String text : json.substring(0, json.lastIndexOf('\n') + 1).lines().toList()) {
      Map<?, ?> line = TestProcesses.parse(text);
      if (line.get("text") instanceof String words && words.startsWith("tick ")) {
        ticks
            .computeIfAbsent(line.get("tile"), tile -> new ArrayList<>())
            .add(Integer.valueOf(words.substring("tick ".length())));
      }
    }
    return ticks;
  }
}

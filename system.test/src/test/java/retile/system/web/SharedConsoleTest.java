package retile.system.web;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import retile.api.console.CommandException;

/** What the console's routes and the shell say of tiles that hold several nodes. */
class SharedConsoleTest {
  private static final String SYSTEM =
      """
      platform:
        tiles: [a, b]
        links: all
        capacity: {cpu: 1}
        tile-capacity: {b: {'g"pu': 2}}
      applications:
        - {name: web, only: [a], needs: {cpu: 0.1}}
        - {name: allocator, allocator: true, only: [a], needs: {cpu: 0.2}}
        - {name: pair, nodes: [in, out], only: [a], needs: {cpu: 0.125}}
      """;

  @TempDir Path folder;
  private FakeDemo demo;

  @BeforeEach
  void serve() throws IOException {
    demo = new FakeDemo(SYSTEM, folder).plan();
  }

  @AfterEach
  void stop() {
    demo.close();
  }

  @Test
  void theStateListsNodesAndResourcesBesideTheFirstNode() throws IOException {
    Http state = Http.get(demo.page(), "/api/state");

    assertEquals(true, state.at("platform", "shared"));
    assertEquals(true, state.at("platform", "switch"));
    assertEquals("web", state.at("tiles", 0, "instance"));
    assertEquals(4, ((List<?>) state.at("tiles", 0, "nodes")).size());
    assertEquals("out", state.at("tiles", 0, "nodes", 3, "node"));
    assertEquals(true, state.at("tiles", 0, "seen", "running"));
    assertEquals(
        List.of(Map.of("name", "cpu", "used", 0.55, "capacity", 1)),
        state.at("tiles", 0, "resources"));
    assertEquals("allocator", state.at("allocators", 0, "instance"));
    assertEquals(6, state.at("plans", 0, "crowding"));
    assertEquals("ok", state.at("health", "status"));
  }

  @Test
  void aFailingNodeLeavesItsNeighboursRunning() throws IOException {
    demo.failures.put("a", "it threw");
    Http state = Http.get(demo.page(), "/api/state");

    assertEquals(List.of("1 instance failing"), state.at("health", "problems"));
    assertEquals("running", state.at("applications", 0, "instances", 0, "state"));
    assertEquals("on tile a: it threw", state.at("applications", 2, "instances", 0, "reason"));
    assertEquals(true, state.at("tiles", 0, "nodes", 2, "running"));
    assertNull(state.at("tiles", 0, "nodes", 2, "failure"));
    assertEquals(
        Map.of("instance", "pair", "node", "out", "running", false, "failure", "it threw"),
        state.at("tiles", 0, "nodes", 3));
    assertEquals(false, state.at("tiles", 0, "seen", "running"));
  }

  @Test
  void metricsGiveEachResourcesUseAndCapacity() throws IOException {
    assertEquals(
        """
        retile_plan_crowding 6
        retile_tile_nodes{tile="a"} 4
        retile_tile_nodes{tile="b"} 0
        retile_tile_resource_used{tile="a",resource="cpu"} 0.55
        retile_tile_resource_used{tile="b",resource="cpu"} 0
        retile_tile_resource_used{tile="b",resource="g\\"pu"} 0
        retile_tile_resource_capacity{tile="a",resource="cpu"} 1
        retile_tile_resource_capacity{tile="b",resource="cpu"} 1
        retile_tile_resource_capacity{tile="b",resource="g\\"pu"} 2
        """
            .lines()
            .toList(),
        Http.get(demo.page(), "/metrics")
            .body()
            .lines()
            .filter(line -> line.matches("retile_(plan_crowding|tile_nodes|tile_resource).*"))
            .toList());
  }

  @Test
  void theShellNamesTheFailingNodeAndEveryInstanceOfATile() throws CommandException {
    demo.failures.put("a", "it threw");
    String plan = demo.printed(commands -> commands.plan(new String[0]));
    String solvers = demo.printed(commands -> commands.solvers(new String[] {"a"}));

    assertTrue(plan.contains("distance 1, crowding 6, "), plan);
    assertTrue(
        plan.matches("(?s).*allocator +a +running\n +pair +a, a +not running on a\n.*"), plan);
    assertTrue(plan.matches("(?s).*failing on a +pair, node out: it threw\n"), plan);
    assertTrue(solvers.contains("web, allocator, pair"), solvers);
  }

  @Test
  void inTheExampleTheRecorderGivesWayWhicheverMachineIsLost() throws IOException {
    demo.close();
    demo =
        new FakeDemo(Files.readString(Path.of("..", "examples", "three-pis.yaml")), folder).plan();
    for (String machine : List.of("pi1", "pi2", "pi3")) {
      assertEquals(List.of(), demo.newestEpoch().orElseThrow().result().score().dropped());
      demo.crash(machine);
      assertEquals(
          List.of("allocator-3", "recorder"),
          demo.newestEpoch().orElseThrow().result().score().dropped());
      demo.recover(machine);
    }
  }
}

package retile.system.cluster;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import retile.cli.CommandResult;

/** Three processes that each hold several nodes. */
@DisabledOnOs(OS.WINDOWS)
@Tag("paired")
class SharedClusterIT {
  private static final String SYSTEM =
      """
      platform: {tiles: [pi1, pi2, pi3], links: all, capacity: {cpu: 4}}
      applications:
        - {name: allocator, replicas: 3, allocator: true, solvers: [search, choco, ojalgo]}
        - {name: high, component: led, needs: {cpu: 3}}
        - {name: middle, component: led, needs: {cpu: 3}}
        - {name: broken, component: missing, only: [pi2]}
        - {name: low, component: led, needs: {cpu: 3}}
      """
          + TestProcesses.TIMING;

  @TempDir Path scratch;

  @Test
  void theLowestPriorityGivesWayAndAFailingNodeDisturbsNoNeighbour() throws Exception {
    try (TestProcesses processes = new TestProcesses(scratch)) {
      Path folder = processes.init("cluster", SYSTEM, 3);
      for (String tile : List.of("pi1", "pi2", "pi3")) {
        processes.start(folder, tile);
      }
      assertEquals(5, processes.awaitFaults("pi1", List.of(), List.of()).get("crowding"));
      processes.until(
          () ->
              instances(folder, "pi3", "running").equals(List.of("allocator-3", "low"))
                  && instances(folder, "pi2", "failures").equals(List.of("broken")));
      assertEquals("allocator-3", statusOf(folder, "pi3").get("instance"));

      assertTrue(
          CommandResult.of("drain", folder, "pi1", "--dry-run")
              .done()
              .matches("(?s).*move +high +pi1 -> pi3.*drop +low +from pi3.*"));
      CommandResult.of("drain", folder, "pi1", "--no-drop")
          .fails(1, "would drop allocator-3, low; nothing was changed");
      assertEquals("up", statusOf(folder, "pi1").get("state"));

      processes.kill("pi1");

      processes.until(() -> instances(folder, "pi3", "running").contains("high"));
      assertFalse(instances(folder, "pi3", "running").contains("low"));
      assertTrue(instances(folder, "pi2", "running").contains("middle"));
      assertEquals(
          1,
          processes.events("pi2", "started").stream()
              .filter(event -> event.get("instance").equals("middle"))
              .count());
      assertEquals(List.of(), processes.events("pi2", "solver-failed"));
    }
  }

  private static List<String> instances(Path folder, String tile, String field) {
    return statusOf(folder, tile).get(field) instanceof List<?> nodes
        ? nodes.stream().map(node -> (String) ((Map<?, ?>) node).get("instance")).toList()
        : List.of();
  }

  private static Map<?, ?> statusOf(Path folder, String tile) {
    Map<?, ?> status = TestProcesses.parse(CommandResult.of("status", folder, "--json").out());
    return (Map<?, ?>) ((Map<?, ?>) status.get("nodes")).get(tile);
  }
}

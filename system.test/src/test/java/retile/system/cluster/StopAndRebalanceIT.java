package retile.system.cluster;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import retile.cli.CommandResult;

/** Three tiles and the fan are evened out, stopped and started again. */
@DisabledOnOs(OS.WINDOWS)
@Tag("paired")
class StopAndRebalanceIT {
  private static final List<String> PROCESSES = List.of("a", "b", "c", "fan");
  private static final String SYSTEM =
      """
      platform: {tiles: [a, b, c], links: all, capacity: 9}
      applications:
        - {name: controller, replicas: 2, component: fan.controller}
        - {name: db, fenced: true, command: "trap 'echo db >> %1$s; exit' TERM; sleep 600 & wait"}
        - {name: web, after: [db], command: "trap 'sleep 2; echo web >> %1$s; exit' TERM; sleep 600 & wait", only: [a]}
        - {name: led, replicas: 2, component: led}
      fan: {controller: controller}
      cordoned: [c]
      """
          + TestProcesses.LENIENT_TIMING;

  @TempDir Path scratch;

  @Test
  void theClusterResumesWithItsEvenPlacement() throws Exception {
    try (TestProcesses processes = new TestProcesses(scratch)) {
      Path stops = scratch.resolve("stops");
      Path folder = processes.init("cluster", SYSTEM.formatted(stops), PROCESSES.size());
      for (String name : PROCESSES) {
        processes.start(folder, name);
      }
      processes.until(() -> CommandResult.of("status", folder, "--check").status() == 0);

      CommandResult.of("undrain", folder, "c").done();
      Object forecast = json("rebalance", folder, "--dry-run").get("placement");
      assertTrue(CommandResult.of("rebalance", folder).done().contains("With 2 moves"));
      assertEquals(forecast, json("status", folder, "--check").get("placement"));
      assertTrue(CommandResult.of("rebalance", folder).done().contains("Nothing moves"));

      assertEquals(
          Map.of("stopped", PROCESSES, "problems", Map.of(), "recorded", true),
          json("stop", folder));
      for (String name : PROCESSES) {
        assertEquals(0, processes.process(name).onExit().join().exitValue(), processes::log);
      }
      assertEquals(List.of("web", "db"), Files.readAllLines(stops));

      processes.start(folder, "a");
      processes.start(folder, "b");
      processes.until(() -> !processes.events("a", "started").isEmpty());
      processes.start(folder, "c");
      Map<?, ?> resumed = processes.awaitFaults("a", List.of(), List.of());
      assertEquals(forecast, resumed.get("placement"));
      assertEquals(1, processes.events("a", "plan").size(), processes::log);

      CommandResult.of("stop", folder, "--timeout", "1s")
          .fails(1, "not known to have stopped: fan");
      assertEquals(0, processes.process("a").onExit().join().exitValue(), processes::log);
    }
  }

  private static Map<?, ?> json(Object... arguments) {
    return TestProcesses.parse(
        CommandResult.of(Stream.concat(Stream.of(arguments), Stream.of("--json")).toArray())
            .done());
  }
}

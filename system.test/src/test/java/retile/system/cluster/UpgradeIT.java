package retile.system.cluster;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import retile.cli.CommandResult;
import retile.cluster.folder.FreePorts;

/**
 * A cluster folder that release f276677 wrote comes up whole. The README beside it says how it was
 * made.
 */
@Tag("paired")
class UpgradeIT {
  private static final Path RELEASED = Path.of("src/test/resources/release-f276677");
  private static final List<String> TILES = List.of("1", "2", "3");
  private static final int RELEASED_PORT = 27_100;

  @TempDir Path scratch;

  @Test
  void keepsThePlanTheApplicationsTheDrainAndTheDeployedBundle() throws Exception {
    Path folder = copyOnFreePorts();
    Map<?, ?> before = TestProcesses.parse(Files.readString(RELEASED.resolve("status.json")));
    try (TestProcesses processes = new TestProcesses(scratch)) {
      for (String tile : TILES) {
        processes.start(folder, tile);
      }
      // Only the deployed bundle has the component that counts.
      processes.until(
          () -> !processes.events(TestProcesses.tileOf(before, "counter"), "log").isEmpty());
      processes.until(() -> isWhole(folder));

      Map<?, ?> after = TestProcesses.parse(CommandResult.of("status", folder, "--json").done());
      for (String field : List.of("generation", "applications", "drained", "cordoned")) {
        assertEquals(before.get(field), after.get(field), field);
      }
      String release = CommandResult.of("--version").done().strip().replace("retile ", "");
      assertEquals(Map.of(release, TILES), after.get("releases"));
      // A tile that a busy machine starts late is faulty for a while, and that takes new plans.
      Set<Object> later =
          TILES.stream()
              .flatMap(tile -> processes.events(tile, "plan").stream())
              .map(plan -> plan.get("epoch"))
              .collect(Collectors.toSet());
      assertEquals((Integer) before.get("epoch") + later.size(), after.get("epoch"));
      assertTrue(
          !later.isEmpty() || before.get("placement").equals(after.get("placement")),
          after::toString);
      for (String tile : TILES) {
        assertEquals(List.of(), processes.events(tile, "state-lost"), tile);
        assertEquals(List.of(), processes.events(tile, "bundle-refused"), tile);
        assertTrue(
            CommandResult.of("shell", folder, tile, "lb -s").done().contains("example.counter"),
            tile);
        assertEquals(
            -1,
            Files.mismatch(
                Path.of("../launch/target/export/tile/retile.hw.sim.jar"),
                folder.resolve("deploy/" + tile + "/retile.hw.sim.jar")));
      }

      // The old votes still count, so the next plan follows the old one.
      Map<?, ?> next =
          TestProcesses.parse(CommandResult.of("undrain", folder, "3", "--json").done());
      assertTrue((Integer) next.get("epoch") > (Integer) before.get("epoch"));
      assertEquals(List.of(), next.get("cordoned"));
    }
  }

  private static boolean isWhole(Path folder) {
    CommandResult status = CommandResult.of("status", folder, "--check", "--json");
    return status.status() == 0
        && List.of("up", "up", "drained")
            .equals(
                ((Map<?, ?>) TestProcesses.parse(status.out()).get("nodes"))
                    .values().stream().map(node -> ((Map<?, ?>) node).get("state")).toList());
  }

  private Path copyOnFreePorts() throws IOException {
    Path source = RELEASED.resolve("cluster");
    Path folder = scratch.resolve("cluster");
    try (Stream<Path> files = Files.walk(source)) {
      for (Path file : files.toList()) {
        Files.copy(file, folder.resolve(source.relativize(file)));
      }
    }
    Path addresses = folder.resolve("cluster.yaml");
    int base = FreePorts.find(TILES.size());
    Files.writeString(
        addresses,
        Pattern.compile("port: (\\d+)")
            .matcher(Files.readString(addresses))
            .replaceAll(
                port -> "port: " + (Integer.parseInt(port.group(1)) - RELEASED_PORT + base)));
    return folder;
  }
}

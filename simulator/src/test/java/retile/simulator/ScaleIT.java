package retile.simulator;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import retile.api.host.Event;
import retile.api.model.Grid;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.SystemSpec;
import retile.scenario.Action;
import retile.scenario.Scenario;
import retile.scenario.ScenarioStep;
import retile.simulator.virtual.VirtualCluster;

class ScaleIT {
  /**
   * Returns the messages for each tile in a run with one crash, and checks the time to repair it.
   */
  private static double messagesPerTile(int side) {
    SystemSpec paper = PaperSystem.system();
    Problem problem =
        Problem.of(Platform.mesh(new Grid(side, side)).build(), paper.problem().applications());
    ScenarioStep crash =
        new ScenarioStep(
            Duration.ofMillis(500), new Action.Crash(List.of("controller-1"), Action.Disk.KEPT));
    SystemSpec system = new SystemSpec(problem, paper.timing(), true, paper.fan());
    List<Long> starts = new ArrayList<>();
    SimulationObserver observer =
        (millis, tile, event) -> {
          if (event instanceof Event.Started) {
            starts.add(millis);
          }
        };
    Simulation simulation =
        new Simulation(
            new Scenario(
                system, List.of(crash), Optional.of(Duration.ofSeconds(1)), Optional.empty()),
            1,
            observer);

    assertEquals(Optional.empty(), simulation.run().violation());
    long repairMillis = Collections.max(starts) - 500;
    assertTrue(repairMillis > 0 && repairMillis <= 250, repairMillis + " virtual ms");
    VirtualCluster cluster = simulation.cluster();
    return cluster.tiles().stream()
        .mapToLong(tile -> cluster.network().traffic(tile).messages())
        .average()
        .orElseThrow();
  }

  @Test
  void messagesGrowLinearlyWithTheTiles() {
    double growth = messagesPerTile(32) / messagesPerTile(8);

    assertTrue(growth < 1.25, "each tile sends " + growth + " times as much");
  }
}

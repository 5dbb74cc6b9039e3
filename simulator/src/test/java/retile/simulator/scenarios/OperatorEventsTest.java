package retile.simulator.scenarios;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import retile.api.host.Event;
import retile.api.status.Epoch;
import retile.file.SystemFile;
import retile.scenario.Scenario;
import retile.simulator.Simulation;
import retile.simulator.SimulationObserver;
import retile.simulator.SimulationReport;
import retile.simulator.check.RecoveryCheck;

/** The events that only the simulator plays: orders, shutdowns, disks and leaks. */
class OperatorEventsTest {
  private static final String SYSTEM =
      """
      platform: {mesh: 3x3}
      applications:
        - {name: app}
        - {name: allocator, replicas: 3, allocator: true}
      """;

  private final List<String> notices = new ArrayList<>();
  private final NavigableMap<Long, Epoch> epochs = new TreeMap<>();

  @Test
  void anApplyThatWakesLateYieldsToANewerOne() {
    Epoch last =
        play(
            SystemFile.read(Path.of("src/test/resources/faults/order-undone.yaml"), warning -> {}));

    assertEquals(Map.of("v", "2"), last.applications().get(0).settings());
  }

  @Test
  void anUndrainDoesNotRunTwice() {
    Epoch last =
        play(
            SystemFile.read(
                Path.of("src/test/resources/faults/order-undrain-undone.yaml"), warning -> {}));

    assertEquals(List.of("4"), last.drained());
    assertTrue(notices.contains("order-superseded@1"), notices::toString);
  }

  @Test
  void anOrderGoesToAnotherTileWhenItsFirstCrashes() {
    Epoch last = play(SYSTEM + "events: [{at: 1s, drain: 5, via: 9}, {at: 1s, crash: [9]}]");

    assertEquals(List.of("5"), last.drained());
    assertTrue(notices.containsAll(List.of("order@9", "order-met@1")), notices::toString);
  }

  @Test
  void aShutdownMovesTheWorkBeforeTheTileStops() {
    Epoch last = play(SYSTEM + "events: [{at: 1s, shutdown: [app]}]");

    List<String> tile = epochs.get(1L).result().plan().tilesOf("app");
    assertEquals(tile, epochs.get(2L).cordoned());
    assertNotEquals(tile, epochs.get(2L).result().plan().tilesOf("app"));
    assertEquals(Set.copyOf(tile), last.faults().tiles());
  }

  @Test
  void aHangingDiskMakesItsTileFaultyUntilItRecovers() {
    Epoch last =
        play(
            SYSTEM
                + "events: [{at: 1s, disk: [9], sync: never, drain: 8}, {at: 6s, recover: [9]}]");

    assertTrue(notices.contains("tile-failed@9"), notices::toString);
    assertEquals(Set.of("9"), epochs.get(3L).faults().tiles());
    assertEquals(Set.of(), last.faults().tiles());
  }

  @Test
  void aLeakIsHeldBackAndCanBeReleased() {
    Epoch last =
        play(
            SYSTEM.replace("{name: app}", "{name: app, component: leak}")
                + "events: [{at: 6s, release: app}]\nuntil: 6500ms");

    assertTrue(epochs.values().stream().anyMatch(epoch -> epoch.held().equals(List.of("app"))));
    assertEquals(3, last.faults().tiles().size());
    assertEquals(List.of(), last.held());
  }

  private Epoch play(String file) {
    return play(SystemFile.parse("scenario.yaml", file));
  }

  private Epoch play(Scenario scenario) {
    SimulationObserver observer =
        (millis, tile, event) -> {
          if (event instanceof Event.PlanAdopted plan) {
            epochs.putIfAbsent(plan.epoch().number(), plan.epoch());
          } else if (event instanceof Event.Notice notice) {
            notices.add(notice.kind() + "@" + tile);
          }
        };
    SimulationReport report = new Simulation(scenario, 1, observer).run();
    assertEquals(Optional.empty(), report.violation());
    assertEquals(RecoveryCheck.RecoveryState.RECOVERED, report.recovery().state());
    return epochs.lastEntry().getValue();
  }
}

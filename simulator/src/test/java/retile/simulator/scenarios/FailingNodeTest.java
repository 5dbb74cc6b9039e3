package retile.simulator.scenarios;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A node that keeps failing moves, as far as that does no harm. */
class FailingNodeTest {
  private static final String THREE = "tiles: [a, b, c], links: all, capacity: 1";
  private static final String FIVE = "tiles: [a, b, c, d, e], links: all, capacity: 1";
  private static final String WEB = "{name: web, command: /opt/web}";

  @Test
  void itFindsTheOneTileOnWhichItWorks() {
    SimulatedScenario run =
        play(FIVE, WEB, "{at: 1s, fail: [web], tiles: [a, b, c, d]}", 5).assertRecovered();

    assertEquals(List.of("a", "b", "c", "d", "e"), tilesOf(run, "web"));
    assertEquals(Map.of("web", List.of("a", "b", "c", "d")), run.lastPlan().avoided());
    assertEquals(run.planAt(900).applications(), run.lastPlan().applications());
    assertEquals(List.of("a", "b", "c", "d"), tilesReporting(run, "node-moves"));
  }

  @Test
  void oneThatFailsEverywhereTriesTheFreeTilesAndThenStays() {
    SimulatedScenario run = play(THREE, WEB + ", {name: low}", "{at: 1s, fail: [web]}", 8);

    assertEquals(List.of("a", "c", "c"), tilesOf(run, "web"));
    assertEquals(List.of("b", "b", "b"), tilesOf(run, "low"));
    assertEquals(List.of("c"), tilesReporting(run, "failed-everywhere"));
  }

  @Test
  void aPairThatHasNeverWorkedLeavesItsNeighboursAlone() {
    SimulatedScenario run =
        play(
            "mesh: 1x6",
            "{name: web, grid: 1x2, command: /opt/web}, {name: low}",
            "{at: 1s, fail: [web]}",
            5);

    assertEquals(List.of("1,2", "4,5"), tilesOf(run, "web").subList(0, 2));
    assertEquals(Set.of("3"), Set.copyOf(tilesOf(run, "low")));
  }

  @Test
  void withNowhereToGoItCausesNoPlan() {
    assertEquals(
        List.of("a"),
        tilesOf(
            play(
                THREE, "{name: web, replicas: 3, command: /opt/web}", "{at: 1s, fail: [web-1]}", 5),
            "web-1"));
  }

  @Test
  void oneThatHadWorkedDisplacesALowerPriorityOnceAndGivesTheRoomBack() {
    SimulatedScenario run =
        play(
            THREE,
            WEB + ", {name: low, only: [b]}, {name: lowest, only: [c]}",
            "{at: 32s, fail: [web]}",
            38);

    assertEquals(
        List.of(List.of(), List.of("lowest"), List.of()),
        run.plans().stream().map(plan -> plan.event().result().score().dropped()).toList());
  }

  @Test
  void itUsesAnAvoidedTileRatherThanBeDropped() {
    SimulatedScenario run =
        play(
                THREE,
                "{name: web, only: [a, b], command: /opt/web}",
                "{at: 1s, fail: [web], tiles: [a]}, {at: 3s, fix: [web]}, {at: 3s, crash: [b]}",
                5)
            .assertRecovered();

    assertEquals(List.of("a", "b", "a"), tilesOf(run, "web"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"release: web", "keep: true, apply: [{name: web, command: /opt/other}]"})
  void anOperatorEndsTheAvoidanceWithoutAMoveBack(String order) {
    SimulatedScenario run =
        play(THREE, WEB, "{at: 1s, fail: [web], tiles: [a]}, {at: 3s, " + order + "}", 4);

    assertEquals(List.of("a", "b", "b"), tilesOf(run, "web"));
    assertEquals(Map.of(), run.lastPlan().avoided());
  }

  private static SimulatedScenario play(
      String platform, String applications, String events, int seconds) {
    return SimulatedScenario.of(
        """
      platform: {%s}
      applications: [%s]
      events: [%s]
      until: %ss
      """
            .formatted(platform, applications, events, seconds),
        1);
  }

  /** Returns an instance's tile in each plan. */
  private static List<String> tilesOf(SimulatedScenario run, String instance) {
    return run.plans().stream()
        .map(plan -> String.join(",", plan.event().result().plan().tilesOf(instance)))
        .toList();
  }

  private static List<String> tilesReporting(SimulatedScenario run, String kind) {
    return run.notices(kind).stream().map(SimulatedScenario.TimedEvent::tile).toList();
  }
}

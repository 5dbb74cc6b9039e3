package retile.simulator.scenarios;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which replica of a standby application the plans name, and when. */
class ActiveReplicaTest {
  private static final String PILOT =
      "{name: pilot, replicas: %s, standby: true, command: /opt/pilot%s}";

  @Test
  void thePlanThatCountsAFaultNamesTheSuccessorAndTheRoleStaysThere() {
    SimulatedScenario run = play("a, b, c", 2, "{at: 1s, crash: [a]}, {at: 2s, recover: [a]}", 4);

    assertEquals(List.of("pilot-1", "pilot-2", "pilot-2"), roles(run));
    assertEquals(Set.of("a"), run.plans().get(1).event().faults().tiles());
    assertEquals(List.of("a", "b"), activeTiles(run));
    assertTrue(run.notices("active").get(1).millis() < 1_300);
  }

  @Test
  void soItDoesWhenStandInsMustMakeThatPlan() {
    SimulatedScenario run = play("a, b, c, d, e", 3, "{at: 1s, crash: [a, b]}", 3);

    assertEquals(List.of("pilot-1", "pilot-3"), roles(run));
  }

  @Test
  void anExitPassesTheRoleWithoutWaitingForASolver() {
    SimulatedScenario run =
        play(
            "a, b, c",
            2,
            "{at: 500ms, sabotage: [a, b, c], fault: hangs}, {at: 1s, fail: [pilot-1], once: true}",
            2);

    assertEquals(List.of("pilot-1", "pilot-2"), roles(run));
    assertEquals(run.planAt(900).result().plan(), run.lastPlan().result().plan());
    assertTrue(run.notices("active").get(1).millis() < 1_050);
  }

  @Test
  void theSuccessorIsNotDroppedToMakeRoomForALowerReplica() {
    SimulatedScenario run =
        SimulatedScenario.of(
                system("a, b, c", PILOT.formatted(2, ", only: [a, b]"), "{at: 1s, crash: [a]}", 3),
                1)
            .assertRecovered();

    assertEquals(List.of("pilot-1", "pilot-2"), roles(run));
    assertEquals(Map.of("pilot-2", List.of("b")), run.lastPlan().result().plan().placement());
  }

  @Test
  void theFirstReplicaToComeUpGetsARoleThatNoneCouldTake() {
    SimulatedScenario run =
        SimulatedScenario.of(
            system(
                "a, b, c",
                PILOT.formatted(3, ", max-failures: 99"),
                "{at: 1s, fail: [pilot-1, pilot-2, pilot-3]}, {at: 1100ms, fix: [pilot-3]}",
                3),
            1);

    assertEquals(List.of("pilot-1", "pilot-3"), roles(run));
  }

  @Test
  void theRoleOutlastsOrdersUntilItsReplicaIsRemoved() {
    String events =
        "{at: 1s, fail: [pilot-1, pilot-2], once: true}, {at: 2s, apply: [{name: other}, %s]}, {at: 3s, keep: true, apply: [%s]}"
            .formatted(PILOT.formatted(4, ""), PILOT.formatted(2, ""));
    SimulatedScenario run = play("a, b, c, d", 3, events, 4);

    assertEquals(List.of("pilot-1", "pilot-3", "pilot-3", "pilot-1"), roles(run));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aReplicaWithTheOldSettingsTakesOverIfTheNewOnesFail(boolean fenced) {
    String keys = ", max-failures: 99, fenced: " + fenced;
    String events =
        "{at: 1s, apply: [%s]}, {at: 1100ms, fail: [pilot-1]}"
            .formatted(PILOT.formatted(2, keys + ", settings: {start-takes: 500ms}"));
    SimulatedScenario run =
        SimulatedScenario.of(system("a, b, c", PILOT.formatted(2, keys), events, 3), 1);

    assertEquals(List.of("a", "b"), activeTiles(run));
  }

  @Test
  void aPlannedMoveKeepsTheRole() {
    assertEquals(List.of("pilot-1", "pilot-1"), roles(play("a, b, c", 2, "{at: 1s, drain: a}", 4)));
  }

  private static SimulatedScenario play(String tiles, int replicas, String events, int seconds) {
    return SimulatedScenario.of(system(tiles, PILOT.formatted(replicas, ""), events, seconds), 1);
  }

  private static String system(String tiles, String application, String events, int seconds) {
    return """
      platform: {tiles: [%s], links: all, capacity: 4}
      applications: [%s]
      events: [%s]
      until: %ss
      """
        .formatted(tiles, application, events, seconds);
  }

  private static List<String> roles(SimulatedScenario run) {
    return run.plans().stream()
        .map(plan -> plan.event().active().getOrDefault("pilot", "none"))
        .toList();
  }

  private static List<String> activeTiles(SimulatedScenario run) {
    return run.notices("active").stream().map(SimulatedScenario.TimedEvent::tile).toList();
  }
}

package retile.simulator.scenarios;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import retile.api.host.Event;

/** Stops of the whole cluster, and its start afterwards. */
class ClusterStopTest {
  private static final String SYSTEM =
      """
      platform: {tiles: [a, b, c, d, e], links: all, capacity: {nodes: 3}}
      applications:
        - {name: bus, fenced: true, only: [a, b], command: /opt/bus, settings: {stop-takes: 1s}}
        - {name: web, after: [bus], only: [c, d], command: /opt/web, settings: {stop-takes: 3s}}
        - {name: count, component: counter, persist: 60s, only: [d, e]}
        - {name: allocator, replicas: 3, allocator: true}
      events:
      """;
  private static final Set<String> ALL = Set.of("a", "b", "c", "d", "e");
  private static final String START_APART =
      """
      - {at: 10s, recover: [a, b, c]}
      - {at: 20s, recover: [d]}
      - {at: 30s, recover: [e]}
      """;

  @ParameterizedTest
  @ValueSource(
      strings = {"", ", via: e", ", pause: [a], for: 150ms", ", via: b, network: {loss: 0.05}"})
  void resumesAsItWasThoughTheTilesStartSecondsApart(String how) {
    SimulatedScenario run =
        play("- {at: 2s, stop: true" + how + "}\n- {at: 9s, network: {}}\n" + START_APART)
            .assertRecovered();
    assertEquals(ALL, stoppedTiles(run));
    assertEquals(Set.of(), run.everFaulty());
    assertEquals(run.planAt(0).result().plan(), run.lastPlan().result().plan());
    assertEquals(List.of(), run.notices("snapshot-lost"));
    assertEquals(List.of(), run.notices("node-failed"));
  }

  @Test
  void aFencedNodeKeepsItsLeaseUntilWhatComesAfterItHasStopped() {
    SimulatedScenario run = play("- {at: 2s, stop: true}\n" + START_APART);
    long web = run.when("c", new Event.Stopped("web", "1"), 0);
    assertTrue(web >= 5_000, web + " ms");
    assertTrue(run.when("a", new Event.Stopped("bus", "1"), 0) >= web + 1_000);
  }

  @Test
  void aTileThatSleepsThroughTheStopIsNoFaultAndFollowsWhenItWakes() {
    SimulatedScenario run =
        play("- {at: 2s, stop: true, via: a, pause: [e], for: 7s}\n" + START_APART)
            .assertRecovered();
    assertEquals(ALL, stoppedTiles(run));
    assertEquals(Set.of(), run.everFaulty());
  }

  @Test
  void aRequestThatIsReadAfterTheRestartDoesNotStopTheClusterAgain() {
    SimulatedScenario run =
        play("""
        - {at: 2s, pause: [e], for: 40s}
        - {at: 2s, stop: true}
        - {at: 10s, recover: [a, b, c, d]}
        - {at: 45s, recover: [e]}
        """)
            .assertRecovered();
    assertTrue(
        run.notices("stopping").stream()
            .allMatch(each -> each.millis() < 3_000 || each.tile().equals("e")));
  }

  @Test
  void aTileThatDoesNotReturnIsAFaultAfterTheWait() {
    SimulatedScenario run =
        play("""
        - {at: 2s, stop: true}
        - {at: 10s, recover: [b, c, d, e]}
        - {at: 27s, heal: true}
        """)
            .assertRecovered();
    assertEquals(Set.of(), run.planAt(24_000).faults().tiles());
    assertEquals(List.of("b"), run.planAt(27_000).result().plan().tilesOf("bus"));
  }

  @Test
  void aTileThatWasDownDuringTheStopDoesNotStopWhenItLearnsOfIt() {
    SimulatedScenario run =
        play("""
        - {at: 1s, crash: [e]}
        - {at: 2s, stop: true}
        - {at: 3s, recover: [e]}
        - {at: 10s, recover: [a, b, c, d]}
        """)
            .assertRecovered();
    assertEquals(Set.of("a", "b", "c", "d"), stoppedTiles(run));
  }

  @Test
  void withoutAQuorumTheTilesThatAnswerStop() {
    SimulatedScenario run =
        play("""
        - {at: 1s, crash: [a, b, e]}
        - {at: 2s, stop: true, limit: 0s}
        - {at: 10s, recover: [a, b, c, d, e]}
        """)
            .assertRecovered();
    assertEquals(Set.of("c", "d"), stoppedTiles(run));
  }

  @Test
  void aFaultAfterTheRestartIsRepairedAtOnce() {
    SimulatedScenario run =
        SimulatedScenario.onPaper(
                """
        events:
          - {at: 1s, stop: true}
          - {at: 3s, recover: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}
          - {at: 5s, crash: [7, 10]}
        until: 6s
        """)
            .assertRecovered();
    assertEquals(Set.of("7", "10"), run.planAt(5_600).faults().tiles());
  }

  private static SimulatedScenario play(String events) {
    return SimulatedScenario.of(SYSTEM + events, 1);
  }

  private static Set<String> stoppedTiles(SimulatedScenario run) {
    return run.notices("stopping").stream()
        .map(SimulatedScenario.TimedEvent::tile)
        .collect(Collectors.toSet());
  }
}

package retile.simulator.scenarios;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import retile.api.host.Event;

/** A fenced standby application, and one that waits for it. */
class StandbyFencingTest {
  private static final String SYSTEM =
      """
      platform: {tiles: [a, b, c, d, e], links: all, capacity: {nodes: 3}}
      applications:
        - {name: pilot, replicas: 2, command: /opt/pilot, standby: true, fenced: true, only: [a, b],
           settings: {start-takes: 500ms}}
        - {name: logger, command: /opt/logger, after: [pilot], only: [c]}
        - {name: allocator, replicas: 3, allocator: true, only: [c, d, e]}
      events:
      """;
  private static final Event LOGGER_STARTED = new Event.Started("logger", "1");
  private static final long FAULT_AT = 3_000;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "crash: [pilot-1]",
        "partition: [pilot-1]",
        "pause: [pilot-1], for: 2s",
        "fail: [pilot-1], once: true",
        "drain: a"
      })
  void theOtherReplicaTakesOverWithinASecondAndWithoutAStart(String fault) {
    SimulatedScenario run = SimulatedScenario.of(SYSTEM + "- {at: 3s, " + fault + "}", 1);
    List<SimulatedScenario.TimedEvent<Event.Notice>> activations = run.notices("active");
    assertEquals(
        List.of("pilot-1", "pilot-2"),
        activations.stream().map(each -> each.event().fields().get("instance")).toList());
    assertTrue(activations.get(1).millis() <= FAULT_AT + 1_000, activations::toString);
    assertFalse(
        run.all(Event.Stopped.class).stream()
            .anyMatch(each -> each.event().instance().equals("pilot-2")));
  }

  @Test
  void aNodeStartsOnceAnInstanceThatItWaitsForIsReady() {
    SimulatedScenario run =
        SimulatedScenario.of(
                SYSTEM
                    + """
            - {at: start, fail: [pilot-1, pilot-2]}
            - {at: 2s, fix: [pilot-2]}
            until: 10s
            """,
                1)
            .assertRecovered();
    long readyAt =
        run.all(Event.Started.class).stream()
            .filter(each -> each.event().instance().equals("pilot-2"))
            .findFirst()
            .orElseThrow()
            .millis();
    long startedAt = run.when("c", LOGGER_STARTED, 0);
    assertTrue(readyAt > 2_000 && startedAt > readyAt && startedAt < readyAt + 200);
  }

  @Test
  void aNodeRunsOnWhenWhatItWaitedForFails() {
    SimulatedScenario run =
        SimulatedScenario.of(SYSTEM + "- {at: 3s, fail: [pilot-1, pilot-2]}", 1).assertRecovered();
    assertTrue(run.when("c", LOGGER_STARTED, 0) < FAULT_AT);
    assertFalse(
        run.all(Event.Stopped.class).stream()
            .anyMatch(each -> each.event().instance().equals("logger")));
  }
}

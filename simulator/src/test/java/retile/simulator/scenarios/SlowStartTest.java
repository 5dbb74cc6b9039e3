package retile.simulator.scenarios;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.api.Test;
import retile.api.host.Event;

/** Planned moves of programs that take long to start or to stop. */
class SlowStartTest {
  private static final Event STARTED = new Event.Started("web", "1");
  private static final Event STOPPED = new Event.Stopped("web", "1");

  @Test
  void theOldCopyServesUntilTheNewOnePassesItsHealthCheck() {
    SimulatedScenario run = drain("health: {tcp: 80}, settings: {start-takes: 4s}");
    long started = run.when("b", STARTED, 5_000);
    assertTrue(started >= 9_000);
    assertTrue(run.when("a", STOPPED, 0) >= started);
  }

  @Test
  void aFencedCopyGetsItsWholeGraceBeforeTheNewOneStarts() {
    SimulatedScenario run = drain("fenced: true, settings: {stop-takes: 4s}");
    long stopped = run.when("a", STOPPED, 0);
    assertTrue(stopped >= 9_000);
    assertTrue(run.when("b", STARTED, 0) > stopped);
    assertEquals(
        List.of("web node 1: waits to start: an old copy may still run on tile a"),
        run.all(Event.Notice.class).stream()
            .map(SimulatedScenario.TimedEvent::event)
            .filter(notice -> notice.kind().startsWith("node-"))
            .map(Event.Notice::detail)
            .toList());
  }

  private static SimulatedScenario drain(String keys) {
    return SimulatedScenario.of(
            """
        platform: {tiles: [a, b, c], links: all, capacity: 4}
        applications:
          - {name: web, command: /opt/web, only: [a, b], %s}
        events:
          - {at: 5s, drain: a}
        until: 12s
        """
                .formatted(keys),
            1)
        .assertRecovered();
  }
}

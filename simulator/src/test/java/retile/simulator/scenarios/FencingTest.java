package retile.simulator.scenarios;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import retile.api.host.Event;
import retile.file.SystemFile;
import retile.simulator.Simulation;
import retile.simulator.SimulationObserver;
import retile.simulator.check.Invariant;
import retile.simulator.check.InvariantViolation;

/** Fenced nodes under faults. The simulator checks {@code one-copy} in each of these. */
class FencingTest {
  private static final String SYSTEM =
      """
      platform: {tiles: [a, b, c, d, e], links: all, capacity: {nodes: 3}}
      applications:
        - {name: bus, fenced: true, only: [a, b], %s}
        - {name: allocator, replicas: 3, allocator: true, only: [c, d, e]}
      events:
      """;
  private static final String PROGRAM = "command: /opt/bus";
  private static final Event STARTED = new Event.Started("bus", "1");
  private static final Event STOPPED = new Event.Stopped("bus", "1");
  private static final long FAULT_AT = 2_000;
  private static final long LEASE_MILLIS = 400;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "crash: [a]",
        "partition: [a]",
        "partition: [a], blocks: in",
        "partition: [a], blocks: out",
        "pause: [a], for: 2s"
      })
  void theNewCopyIsReadyWithinASecond(String fault) {
    SimulatedScenario run = play(PROGRAM, "- {at: 2s, " + fault + "}");
    long tookMillis = run.when("b", STARTED, FAULT_AT) - FAULT_AT;
    assertTrue(tookMillis <= 1_000, tookMillis + " ms");
  }

  @Test
  void aTileWithoutAQuorumEndsItsCopyWithinALease() {
    SimulatedScenario run =
        play(
                PROGRAM,
                """
            - {at: 2s, partition: [a, b]}
            - {at: 4s, heal: true}
            """)
            .assertRecovered();
    assertTrue(run.when("a", STOPPED, FAULT_AT) <= FAULT_AT + LEASE_MILLIS + 1);
    assertEquals(
        List.of(),
        run.all(Event.Started.class).stream()
            .filter(
                each ->
                    each.event().equals(STARTED)
                        && each.millis() > FAULT_AT
                        && each.millis() < 4_000)
            .toList());
  }

  @Test
  void aFrozenTileIsEndedWithItsFencedComponent() {
    SimulatedScenario run =
        play("component: bus", "- {at: 2s, pause: [a], for: 2s}").assertRecovered();
    long endedAt = run.notices("tile-fenced").get(0).millis();
    assertTrue(
        endedAt <= FAULT_AT + LEASE_MILLIS + 1 && endedAt < run.when("b", STARTED, FAULT_AT));
  }

  @ParameterizedTest
  @ValueSource(strings = {"kept", "lost"})
  void aTileThatRestartsAtOnceWaitsOutItsOwnLease(String state) {
    SimulatedScenario run =
        play(PROGRAM, "- {at: 2s, crash: [a], state: " + state + "}\n- {at: 2010ms, recover: [a]}")
            .assertRecovered();
    assertTrue(nextStart(run) > FAULT_AT + LEASE_MILLIS);
  }

  @Test
  void aDrainGivesTheOldCopyItsTimeToStop() {
    SimulatedScenario run =
        play(PROGRAM + ", settings: {stop-takes: 2s}", "- {at: 2s, drain: a}").assertRecovered();
    long stoppedAt = run.when("a", STOPPED, FAULT_AT);
    assertTrue(stoppedAt >= FAULT_AT + 2_000);
    assertTrue(run.when("b", STARTED, stoppedAt) < stoppedAt + 100);
    assertEquals(List.of(), run.notices("node-failed"));
  }

  @Test
  void aTileThatShutsDownStaysUntilItsSuccessorKnowsThatTheCopyHasEnded() {
    SimulatedScenario run = play(PROGRAM, "  - {at: 2s, shutdown: [a]}\n");
    long gapMillis = nextStart(run) - run.when("a", STOPPED, FAULT_AT);
    assertTrue(gapMillis < LEASE_MILLIS / 2, gapMillis + " ms");
  }

  @Test
  void theHolderIsCutOffAsAnAllocatorCrashes() {
    SimulatedScenario run =
        play(
                PROGRAM,
                """
            - {at: 2s, partition: [a], crash: [c]}
            - {at: 4s, heal: true}
            """)
            .assertRecovered();
    assertTrue(run.when("b", STARTED, FAULT_AT) < 4_000);
  }

  @Test
  void slowDisksAndPlansElsewhereLeaveTheCopyRunning() {
    SimulatedScenario run =
        play(
                PROGRAM,
                """
            - {at: 1s, disk: [a, b, c, d, e], sync: 600ms}
            - {at: 2s, crash: [e]}
            - {at: 3s, drain: d}
            until: 10s
            """)
            .assertRecovered();
    assertTrue(run.plans().size() > 2);
    assertFalse(
        run.all(Event.Stopped.class).stream().anyMatch(each -> each.event().equals(STOPPED)));
  }

  @Test
  void clocksThatDifferByATenthAreSafeWithTheSlowestKill() {
    assertEquals(Optional.empty(), brokenWithDrift("9%"));
  }

  @Test
  void driftBeyondTheBoundGivesTwoCopies() {
    assertEquals(Optional.of(Invariant.ONE_COPY), brokenWithDrift("30%"));
  }

  private static Optional<Invariant> brokenWithDrift(String slower) {
    String yaml =
        SYSTEM.formatted(PROGRAM + ", settings: {kill-takes: 100ms}")
            + "- {at: 0s, drift: [a], slower: "
            + slower
            + "}\n- {at: 2s, partition: [a]}";
    return new Simulation(SystemFile.parse("drift.yaml", yaml), 1, SimulationObserver.NONE)
        .run()
        .violation()
        .map(InvariantViolation::invariant);
  }

  private static long nextStart(SimulatedScenario run) {
    return run.all(Event.Started.class).stream()
        .filter(each -> each.event().equals(STARTED) && each.millis() > FAULT_AT)
        .findFirst()
        .orElseThrow()
        .millis();
  }

  private static SimulatedScenario play(String keys, String events) {
    SimulatedScenario run = SimulatedScenario.of(SYSTEM.formatted(keys) + events, 1);
    assertTrue(run.when("a", STARTED, 0) < FAULT_AT);
    return run;
  }
}

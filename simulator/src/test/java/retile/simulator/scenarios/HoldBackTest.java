package retile.simulator.scenarios;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.api.Test;

/** An instance under which tiles keep dying is held back, and no other is. */
class HoldBackTest {
  private static final String SYSTEM =
      """
      platform: {mesh: 3x3}
      applications:
        - {name: app, replicas: 2, component: %s}
        - {name: allocator, replicas: 3, allocator: true}
      """;
  private static final String THREE_DEATHS =
      """
      events:
        - {at: 1s, crash: [app-1]}
        - {at: 2s, crash: [app-1]}
        - {at: 3s, crash: [app-1]}
      """;

  @Test
  void theThirdDeathHoldsItBackForTenSecondsAndTheFourthForTwenty() {
    SimulatedScenario run =
        SimulatedScenario.of(
            SYSTEM.formatted("mine") + THREE_DEATHS + "  - {at: 15s, crash: [app-1]}\nuntil: 40s",
            1);

    assertEquals(List.of(), run.planAt(2_900).held());
    assertEquals(List.of("app-1"), run.planAt(3_500).held());
    assertEquals(List.of("app-1"), run.planAt(3_500).result().score().dropped());
    assertEquals(
        run.planAt(0).result().plan().tilesOf("app-2"),
        run.planAt(3_500).result().plan().tilesOf("app-2"));
    assertEquals(List.of("app-1"), run.planAt(13_000).held());
    assertFalse(run.planAt(13_500).result().plan().tilesOf("app-1").isEmpty());
    assertEquals(List.of("app-1"), run.planAt(35_000).held());
    assertEquals(List.of(), run.planAt(35_500).held());
    assertEquals(
        "app-1 is held back for a while: 3 tiles have died under it",
        run.notices("held-back").get(0).event().detail());
  }

  @Test
  void theSecondDeathIsEnoughWhenAThirdWouldStopAllPlanning() {
    SimulatedScenario run =
        SimulatedScenario.of(
            """
        platform: {tiles: [a, b, c, d], links: [[a, b], [b, c], [c, d], [d, a]]}
        applications: [{name: leak, component: mine}, {name: db, only: [d]}]
        events:
          - {at: 1s, crash: [leak]}
          - {at: 2s, crash: [leak]}
          - {at: 30s, recover: [a]}
        until: 32s
        """,
            1);

    assertEquals(List.of("leak"), run.planAt(29_000).held());
    assertEquals(List.of("d"), run.planAt(29_000).result().plan().tilesOf("db"));
    assertEquals(List.of(), run.lastPlan().result().score().dropped());
  }

  @Test
  void aTrustedComponentIsNeverHeldBack() {
    assertEquals(
        List.of(),
        SimulatedScenario.of(SYSTEM.formatted("led") + THREE_DEATHS, 1).notices("held-back"));
  }

  @Test
  void aTileThatWasOnlyPausedHasNotDied() {
    SimulatedScenario run =
        SimulatedScenario.of(
            SYSTEM.formatted("mine")
                + THREE_DEATHS.replace("crash: [app-1]", "pause: [app-1], for: 400ms"),
            1);
    assertTrue(run.plans().size() > 6);
    assertEquals(List.of(), run.notices("held-back"));
  }
}

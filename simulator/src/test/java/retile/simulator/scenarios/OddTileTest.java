package retile.simulator.scenarios;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static retile.simulator.scenarios.SimulatedScenario.tiles;

import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import retile.api.host.Event;
import retile.api.model.Faults;

class OddTileTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 7})
  void aTileThatCanSendButNotReceiveIsFaulty(int tile) {
    SimulatedScenario run =
        SimulatedScenario.onPaper("events: [{at: 1s, partition: [" + tile + "], blocks: in}]");

    run.assertPlansAreBest().assertFanNeverStopped();
    assertEquals(2, run.plans().size());
    assertEquals(new Faults(tiles(tile), Set.of()), run.lastPlan().faults());
  }

  @Test
  void aTileThatFlapsWaitsLongerEachTime() {
    StringBuilder events = new StringBuilder("events:\n");
    for (int flap = 0; flap < 4; flap++) {
      events.append(
          "  - {at: %ds, crash: [16]}\n  - {at: %ds, recover: [16]}\n"
              .formatted(5 * flap + 1, 5 * flap + 2));
    }
    SimulatedScenario run = SimulatedScenario.onPaper(events + "until: 22s").assertRecovered();

    List<Long> waits =
        run.plans().stream()
            .skip(1)
            .filter(plan -> plan.event().faults().tiles().isEmpty())
            .map(plan -> (plan.millis() - 2_000) % 5_000)
            .toList();
    assertEquals(4, waits.size());
    assertTrue(waits.get(0) < 2_000);
    for (int flap = 1; flap < 4; flap++) {
      assertTrue(waits.get(flap) > 1.5 * waits.get(flap - 1), waits.toString());
    }
  }

  @ParameterizedTest
  @CsvSource({"1, controller-1", "7, allocator-1"})
  void afterAPauseLongerThanTheTimeoutATileSuspectsNoOneAndStopsTheWorkThatMoved(
      int tile, String instance) {
    SimulatedScenario run =
        SimulatedScenario.onPaper("events: [{at: 1s, pause: [" + tile + "], for: 800ms}]");

    run.assertRecovered().assertPlansAreBest().assertFanNeverStopped();
    assertEquals(tiles(tile), run.everFaulty());
    assertTrue(run.plans().stream().allMatch(plan -> plan.event().faults().links().isEmpty()));
    assertEquals(1_800, run.when("" + tile, new Event.Stopped(instance, "1"), 0), 10);
    assertEquals(List.of(), run.notices("ballot"));
  }

  @Test
  void allAllocatorsPausedTogetherSuspectNoOne() {
    SimulatedScenario run =
        SimulatedScenario.onPaper(
            "stand-ins: false\nevents: [{at: 1s, pause: [7, 10, 11], for: 2s}]\nuntil: 5s");

    run.assertRecovered();
    assertEquals(1, run.plans().size());
  }

  @ParameterizedTest
  @ValueSource(strings = {"forward", "back"})
  void theWallClockJumpsEitherWay(String way) {
    SimulatedScenario run =
        SimulatedScenario.onPaper(
            "events: [{at: 1s, clock: [1, 7, 10], %s: 3600s}, {at: 2s, crash: [2]}]"
                .formatted(way));

    run.assertRecovered();
    assertEquals(2, run.plans().size());
    assertEquals(tiles(2), run.planAt(2_250).faults().tiles());
  }
}

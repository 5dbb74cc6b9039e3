package retile.simulator.scenarios;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static retile.simulator.scenarios.SimulatedScenario.tiles;

import java.util.List;
import org.junit.jupiter.api.Test;
import retile.api.model.Faults;

class AllocatorLossTest {
  private static final String CROWDED =
      """
      platform: {mesh: 2x3}
      applications:
        - {name: work, replicas: 3}
        - {name: allocator, replicas: 3, allocator: true}
      previous: {work-1: [1], work-2: [2], work-3: [3], allocator-1: [4], allocator-2: [5], allocator-3: [6]}
      events:
        - {at: 1s, crash: [4]}
        - {at: 2s, crash: [5]}
        - {at: 3s, crash: [6]}
        - {at: 5s, recover: [4, 5, 6]}
      """;

  @Test
  void twoAllocatorsLostAtOnce() {
    SimulatedScenario run = SimulatedScenario.onPaper("events: [{at: 1s, crash: [7, 10]}]");

    run.assertRecovered().assertPlansAreBest().assertFanNeverStopped();
    assertEquals(tiles(7, 10), run.planAt(1_400).faults().tiles());
  }

  @Test
  void allThreeAllocatorsLostAtOnce() {
    SimulatedScenario run = SimulatedScenario.onPaper("events: [{at: 1s, crash: [7, 10, 11]}]");

    run.assertRecovered().assertPlansAreBest().assertFanNeverStopped();
    assertEquals(tiles(7, 10, 11), run.planAt(1_400).faults().tiles());
    assertEquals(List.of(), run.lastPlan().result().score().dropped());
    assertTrue(
        run.notices("ballot").get(0).event().detail().contains("on 3, 9, 12"),
        "idle tiles stand in");
  }

  @Test
  void everyAllocatorDroppedThenTilesRecover() {
    SimulatedScenario run = SimulatedScenario.of(CROWDED, 1).assertRecovered().assertPlansAreBest();

    assertEquals(
        List.of("allocator-1", "allocator-2", "allocator-3"),
        run.planAt(4_900).result().score().dropped());
    assertEquals(List.of(), run.planAt(7_000).result().score().dropped());
  }

  @Test
  void withoutStandInsNothingIsReplannedOnceNoAllocatorIsLeft() {
    SimulatedScenario run =
        SimulatedScenario.onPaper(
            "stand-ins: false\nevents: [{at: 1s, crash: [7, 10, 11]}, {at: 2s, crash: [1]}]");

    run.assertFanNeverStopped();
    assertEquals(1, run.plans().size());
  }

  @Test
  void withoutStandInsTheLastAllocatorReplacesTheOthers() {
    SimulatedScenario run =
        SimulatedScenario.onPaper("stand-ins: false\nevents: [{at: 1s, crash: [7, 10]}]");

    run.assertRecovered().assertPlansAreBest();
    assertEquals(tiles(7, 10), run.lastPlan().faults().tiles());
    assertEquals(
        List.of("11"),
        run.notices("ballot").stream().map(SimulatedScenario.TimedEvent::tile).toList());
  }

  @Test
  void tilesLostOneByOneDownToTheLastPairThenComingBack() {
    StringBuilder events = new StringBuilder("events:\n");
    for (int tile = 16; tile > 2; tile--) {
      events.append("  - {at: %ds, crash: [%d]}\n".formatted(17 - tile, tile));
      events.append("  - {at: %ds, recover: [%d]}\n".formatted(13 + tile, tile));
    }
    SimulatedScenario run =
        SimulatedScenario.onPaper(events.toString()).assertRecovered().assertPlansAreBest();

    assertEquals(14, run.planAt(15_000).faults().tiles().size());
    assertEquals(2, run.planAt(15_000).result().plan().placement().size());
    assertEquals(Faults.NONE, run.lastPlan().faults());
    assertEquals(List.of(), run.lastPlan().result().score().dropped());
  }
}

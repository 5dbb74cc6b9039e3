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
    SimulatedScenario story = SimulatedScenario.onPaper("events: [{at: 1s, crash: [7, 10]}]");

    story.assertRecovered().assertPlansAreBest().assertFanNeverStopped();
    assertEquals(tiles(7, 10), story.planAt(1_400).faults().tiles());
  }

  @Test
  void allThreeAllocatorsLostAtOnce() {
    SimulatedScenario story = SimulatedScenario.onPaper("events: [{at: 1s, crash: [7, 10, 11]}]");

    story.assertRecovered().assertPlansAreBest().assertFanNeverStopped();
    assertEquals(tiles(7, 10, 11), story.planAt(1_400).faults().tiles());
    assertEquals(List.of(), story.lastPlan().result().score().dropped());
    assertTrue(
        story.notices("ballot").get(0).event().detail().contains("on 3, 9, 12"),
        "idle tiles stand in");
  }

  @Test
  void everyAllocatorDroppedThenTilesRecover() {
    SimulatedScenario story =
        SimulatedScenario.of(CROWDED, 1).assertRecovered().assertPlansAreBest();

    assertEquals(
        List.of("allocator-1", "allocator-2", "allocator-3"),
        story.planAt(4_900).result().score().dropped());
    assertEquals(List.of(), story.planAt(7_000).result().score().dropped());
  }

  @Test
  void withoutStandInsNothingIsReplannedOnceNoAllocatorIsLeft() {
    SimulatedScenario story =
        SimulatedScenario.onPaper(
            "stand-ins: false\nevents: [{at: 1s, crash: [7, 10, 11]}, {at: 2s, crash: [1]}]");

    story.assertFanNeverStopped();
    assertEquals(1, story.plans().size());
  }

  @Test
  void withoutStandInsTheLastAllocatorReplacesTheOthers() {
    SimulatedScenario story =
        SimulatedScenario.onPaper("stand-ins: false\nevents: [{at: 1s, crash: [7, 10]}]");

    story.assertRecovered().assertPlansAreBest();
    assertEquals(tiles(7, 10), story.lastPlan().faults().tiles());
    assertEquals(
        List.of("11"),
        story.notices("ballot").stream().map(SimulatedScenario.Entry::tile).toList());
  }

  @Test
  void tilesLostOneByOneDownToTheLastPairThenComingBack() {
    StringBuilder events = new StringBuilder("events:\n");
    for (int tile = 16; tile > 2; tile--) {
      events.append("  - {at: %ds, crash: [%d]}\n".formatted(17 - tile, tile));
      events.append("  - {at: %ds, recover: [%d]}\n".formatted(13 + tile, tile));
    }
    SimulatedScenario story =
        SimulatedScenario.onPaper(events.toString()).assertRecovered().assertPlansAreBest();

    assertEquals(14, story.planAt(15_000).faults().tiles().size());
    assertEquals(2, story.planAt(15_000).result().plan().placement().size());
    assertEquals(Faults.NONE, story.lastPlan().faults());
    assertEquals(List.of(), story.lastPlan().result().score().dropped());
  }
}

package retile.simulator.scenarios;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static retile.simulator.scenarios.SimulatedScenario.tiles;

import java.util.Collections;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import retile.api.host.Event;
import retile.api.model.Faults;
import retile.api.model.Link;

class PartitionTest {
  private static final Set<String> TOP = tiles(1, 2, 3, 4, 5, 6, 7, 8);
  private static final Set<String> BOTTOM = tiles(9, 10, 11, 12, 13, 14, 15, 16);

  @Test
  void aMinorityKeepsItsWorkRunningAndTheMajorityReplans() {
    SimulatedScenario run =
        SimulatedScenario.onPaper(
            "events: [{at: 1s, partition: [1, 2, 5, 6]}, {at: 3s, heal: true}]");

    run.assertRecovered().assertPlansAreBest().assertFanNeverStopped();
    assertEquals(tiles(1, 2, 5, 6), run.planAt(2_999).faults().tiles());
    assertEquals(12, run.adopters(1_000, 3_000).size());
    assertTrue(run.when("1", new Event.Stopped("controller-1", "1"), 0) >= 3_000);
  }

  @Test
  void aMinorityWithEveryAllocatorDoesNotReplan() {
    SimulatedScenario run =
        SimulatedScenario.onPaper(
            "events: [{at: 1s, partition: [7, 10, 11]}, {at: 3s, heal: true}]");

    run.assertRecovered().assertPlansAreBest();
    assertEquals(tiles(7, 10, 11), run.everFaulty());
    assertTrue(Collections.disjoint(tiles(7, 10, 11), run.adopters(1_000, 3_000)));
  }

  @Test
  void ofExactHalvesTheOneWithTheEarliestTileReplans() {
    SimulatedScenario run =
        SimulatedScenario.onPaper(
            "events: [{at: 1s, partition: %s}, {at: 3s, heal: true}]".formatted(BOTTOM));

    run.assertRecovered().assertPlansAreBest().assertFanNeverStopped();
    assertEquals(TOP, run.adopters(1_000, 3_000));
    assertEquals(BOTTOM, run.everFaulty());
  }

  @Test
  void theFanFollowsOnlyTheSideThatReplansThoughItHearsBoth() {
    SimulatedScenario run =
        SimulatedScenario.onPaper("events: [{at: 1s, partition: [1, 2, 5, 6], bridge: [fan]}]");

    run.assertFanNeverStopped();
    assertEquals(tiles(1, 2, 5, 6), run.lastPlan().faults().tiles());
    assertEquals(3, run.fanSenders().size());
    assertTrue(Collections.disjoint(tiles(1, 2, 5, 6), run.fanSenders()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"in", "out"})
  void aOneWayPartitionIsAPartition(String blocks) {
    SimulatedScenario run =
        SimulatedScenario.onPaper(
            "events: [{at: 1s, partition: [3, 4, 7, 8], blocks: %s}, {at: 3s, heal: true}]"
                .formatted(blocks));

    run.assertRecovered().assertPlansAreBest().assertFanNeverStopped();
    assertEquals(tiles(3, 4, 7, 8), run.planAt(2_999).faults().tiles());
    assertEquals(tiles(3, 4, 7, 8), run.everFaulty());
  }

  @Test
  void twoSidesJoinedByOneTileThatForwardsStayOneSystem() {
    SimulatedScenario run =
        SimulatedScenario.onPaper(
            "events: [{at: 1s, partition: %s, bridge: [9]}, {at: 2s, crash: [4]}]".formatted(TOP));

    run.assertPlansAreBest().assertFanNeverStopped();
    Set<Link> severed = Set.of(new Link("6", "10"), new Link("7", "11"), new Link("8", "12"));
    assertEquals(new Faults(tiles(4), severed), run.lastPlan().faults());
    assertEquals(tiles(4), run.everFaulty());
    assertEquals(15, run.adopters(2_000, 3_000).size());
  }

  @Test
  void aPartitionAtFirstStartGivesOneFirstPlan() {
    SimulatedScenario run =
        SimulatedScenario.onPaper(
            "events: [{at: start, partition: [1, 2, 3, 4]}, {at: 1s, heal: true}]");

    run.assertRecovered().assertPlansAreBest().assertFanNeverStopped();
    assertEquals(tiles(1, 2, 3, 4), run.planAt(0).faults().tiles());
    assertEquals(12, run.adopters(0, 1_000).size());
    assertEquals(Faults.NONE, run.lastPlan().faults());
  }

  @Test
  void withNoQuorumAnywhereNobodyReplansUntilTheHealing() {
    SimulatedScenario run =
        SimulatedScenario.onPaper(
            """
            events:
              - {at: 1s, partition: [1, 2, 3, 4, 5, 6]}
              - {at: 1s, partition: [7, 8, 11, 12, 16]}
              - {at: 4s, heal: true}
            """);

    run.assertRecovered();
    assertEquals(Set.of(), run.adopters(1_000, 4_000));
    assertEquals(Set.of(), run.everFaulty());
  }
}

package retile.simulator.scenarios;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import retile.api.host.Event;
import retile.api.status.Epoch;
import retile.api.status.FanState;

/** The members never become so few that one absent tile blocks planning. */
class MembersTest {
  private static final String FIVE =
      """
      platform: {tiles: [a, b, c, d, e], links: [[a, b], [b, c], [c, d], [d, e], [e, a]]}
      applications: [{name: db}]
      """;

  @Test
  void theFanRunsWhenAllButOneTileReturnFromAStaggeredPowerCut() throws IOException {
    SimulatedScenario run = SimulatedScenario.ofFault("power-down-staggered", 1).assertRecovered();
    assertEquals(Set.of("1"), run.lastPlan().faults().tiles());
    assertEquals(FanState.RUNNING, run.fanStates().get(run.fanStates().size() - 1));
  }

  @ParameterizedTest
  @ValueSource(strings = {"three-rolling-reboot", "five-stall-then-one"})
  void theWorkOfTheOneAbsentTileMoves(String fault) throws IOException {
    for (long seed = 1; seed <= 3; seed++) {
      Epoch last = SimulatedScenario.ofFault(fault, seed).assertRecovered().lastPlan();
      assertEquals(Set.of("a"), last.faults().tiles());
      assertEquals(1, last.result().plan().tilesOf("db").size());
    }
  }

  @ParameterizedTest
  @CsvSource({"3, c", "4, 'c, d'", "all, 'd, e'"})
  void faultyTilesStayMembersToMakeUpTheNumber(String minimum, String faultyMembers) {
    String yaml =
        FIVE
            + "min-members: "
            + minimum
            + "\nevents: [{at: 1s, crash: [e]}, {at: 2s, crash: [d]}, {at: 3s, crash: [c]}]";
    assertEquals(
        faultyMembers, String.join(", ", SimulatedScenario.of(yaml, 1).lastPlan().faultyMembers()));
  }

  @Test
  void withAllAsMembersAnyMajorityIsEnoughEvenOfTilesThatThePlanCallsFaulty() {
    SimulatedScenario run =
        SimulatedScenario.of(
                FIVE
                    + """
        min-members: all
        events:
          - {at: 1s, crash: [d, e]}
          - {at: 2s, crash: [a, b]}
          - {at: 3s, recover: [d, e]}
        """,
                1)
            .assertRecovered();
    assertEquals(Set.of("a", "b"), run.lastPlan().faults().tiles());
    assertEquals(1, run.lastPlan().result().plan().tilesOf("db").size());
  }

  @ParameterizedTest
  @CsvSource({"three-last-survivor, a", "star-hub, 'a, b, c'"})
  void healthyWorkRunsOnWhereThereIsNoRegion(String fault, String tiles) throws IOException {
    SimulatedScenario run = SimulatedScenario.ofFault(fault, 1);
    for (String tile : tiles.split(", ")) {
      assertEquals(
          1,
          run.all(Event.Started.class).stream()
              .filter(started -> started.tile().equals(tile))
              .count());
      assertEquals(
          List.of(),
          run.all(Event.Stopped.class).stream()
              .filter(stopped -> stopped.tile().equals(tile))
              .toList());
    }
    assertFalse(run.fanStates().contains(FanState.STOPPED));
  }
}

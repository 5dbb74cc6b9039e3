package retile.simulator.scenarios;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static retile.simulator.scenarios.SimulatedScenario.tiles;

import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import retile.api.host.Event;
import retile.api.model.Faults;
import retile.api.status.FanState;

class RestartTest {
  private static final String ALL = IntStream.rangeClosed(1, 16).boxed().toList().toString();

  @Test
  void aTileWithOldStateDoesNotStartTheWorkThatMoved() {
    SimulatedScenario run =
        SimulatedScenario.onPaper(
            "events: [{at: 1s, crash: [1]}, {at: 2s, crash: [2]}, {at: 3s, recover: [1]}]");

    run.assertRecovered().assertPlansAreBest();
    assertEquals(
        1, run.all(Event.Started.class).stream().filter(start -> start.tile().equals("1")).count());
    assertEquals(tiles(2), run.planAt(5_000).faults().tiles());
  }

  @Test
  void aTileThatRestartsWithinTheTimeoutTakesUpItsWorkWithNoNewPlan() {
    SimulatedScenario run =
        SimulatedScenario.onPaper("events: [{at: 1s, crash: [1]}, {at: 1050ms, recover: [1]}]")
            .assertRecovered();

    assertEquals(1, run.plans().size());
    assertTrue(run.when("1", new Event.Started("controller-1", "1"), 1_050) < 1_200);
  }

  @ParameterizedTest
  @CsvSource({"lost, 1050ms", "torn, 1050ms", "lost, 2s", "torn, 2s"})
  void aTileWithNoStateOrATornWriteWaitsForAPlanThatAdmitsIt(String state, String back) {
    SimulatedScenario run =
        SimulatedScenario.onPaper(
            "events: [{at: 1s, crash: [7], state: %s}, {at: %s, recover: [7]}]"
                .formatted(state, back));

    run.assertRecovered().assertPlansAreBest();
    assertEquals(1, run.notices("state-lost").size());
    assertTrue(run.lastPlan().number() > 1);
    assertEquals(Faults.NONE, run.lastPlan().faults());
  }

  @Test
  void tilesWithNoStateMakeNoQuorum() {
    SimulatedScenario run =
        SimulatedScenario.onPaper(
            """
            events:
              - {at: 1s, crash: [1, 2, 3, 4, 5, 6, 8, 9, 12], state: lost}
              - {at: 1050ms, recover: [1, 2, 3, 4, 5, 6, 8, 9, 12]}
            """);

    assertEquals(Set.of(), run.adopters(1_000, Long.MAX_VALUE));
  }

  @Test
  void afterPowerLossOnEveryTileTheNewestPlanRunsAgain() {
    SimulatedScenario run =
        SimulatedScenario.onPaper(
            "events: [{at: 1s, cut: [[1, 5]]}, {at: 2s, crash: %s}, {at: 4s, recover: %1$s}]"
                .formatted(ALL));

    run.assertRecovered().assertPlansAreBest();
    assertEquals(run.planAt(2_000).result().plan(), run.lastPlan().result().plan());
    assertEquals(
        List.of(FanState.RUNNING, FanState.HOLDING, FanState.STOPPED, FanState.RUNNING),
        run.fanStates());
  }

  /** From the moment that the allocators find the first fault, to the end of its rollout. */
  static LongStream eachMillisecondOfARepair() {
    long commit =
        SimulatedScenario.onPaper("events: [{at: 1s, crash: [1]}]").plans().get(1).millis();
    return LongStream.rangeClosed(commit - 6, commit + 6);
  }

  @ParameterizedTest
  @MethodSource("eachMillisecondOfARepair")
  void aFaultInTheMiddleOfAVoteOrARollout(long millis) {
    for (String victims : List.of("[7, 10, 11]", "[9]", "[5, 7]")) {
      SimulatedScenario run =
          SimulatedScenario.onPaper(
              "events: [{at: 1s, crash: [1]}, {at: %dms, crash: %s}]\nuntil: 2s"
                  .formatted(millis, victims));

      run.assertRecovered().assertPlansAreBest().assertFanNeverStopped();
    }
  }

  @ParameterizedTest
  @MethodSource("eachMillisecondOfARepair")
  void powerLossInTheMiddleOfAVoteOrARollout(long millis) {
    String events =
        "events: [{at: 1s, crash: [1]}, {at: %dms, crash: %s}, {at: 2s, recover: %2$s}]\nuntil: 3s";

    SimulatedScenario.onPaper(events.formatted(millis, ALL)).assertRecovered().assertPlansAreBest();
  }

  @Test
  void aSecondControllerMovesWhileTheFirstIsDownAndTwoAlwaysAnswer() {
    SimulatedScenario run =
        SimulatedScenario.of(
            """
            platform: {mesh: 1x8}
            applications:
              - {name: controller, replicas: 3, grid: 1x2, oriented: true, component: fan.controller}
            fan: {controller: controller}
            previous: {controller-1: [1, 2], controller-2: [3, 4], controller-3: [5, 6]}
            cordoned: [8]
            events: [{at: 1s, crash: [1]}]
            """,
            1);

    run.assertRecovered().assertPlansAreBest();
    assertTrue(run.lastPlan().result().score().moves() > 2);
    assertEquals(List.of(), run.lastPlan().result().score().dropped());
    assertEquals(List.of(FanState.RUNNING), run.fanStates());
  }
}

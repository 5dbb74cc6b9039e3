package retile.simulator.scenarios;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static retile.simulator.scenarios.SimulatedScenario.tiles;

import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import retile.api.host.Event;
import retile.api.model.Faults;
import retile.api.model.Link;
import retile.api.status.FanState;

class SingleFaultTest {
  static IntStream everyTile() {
    return IntStream.rangeClosed(1, 16);
  }

  @ParameterizedTest
  @MethodSource("everyTile")
  void aCrashIsRepairedInOnePlanWithinATimeoutAndAQuarter(int tile) {
    SimulatedScenario run =
        SimulatedScenario.of(
            SimulatedScenario.PAPER + "events: [{at: 1s, crash: [" + tile + "]}]\nuntil: 2s", tile);

    run.assertRecovered().assertPlansAreBest();
    assertEquals(2, run.plans().size());
    assertEquals(new Faults(tiles(tile), Set.of()), run.lastPlan().faults());
    assertTrue(run.all(Event.Started.class).stream().allMatch(start -> start.millis() <= 1_250));
    assertEquals(List.of(FanState.RUNNING), run.fanStates());
  }

  @ParameterizedTest
  @ValueSource(strings = {"1, 5", "7, 11", "6, 7", "15, 16"})
  void aCutLinkCostsNoTile(String ends) {
    SimulatedScenario run =
        SimulatedScenario.onPaper(
            "events: [{at: 1s, cut: [[%s]]}, {at: 2s, mend: [[%1$s]]}]".formatted(ends));

    run.assertRecovered().assertPlansAreBest().assertFanNeverStopped();
    Link link = new Link(ends.split(", ")[0], ends.split(", ")[1]);
    assertEquals(new Faults(Set.of(), Set.of(link)), run.planAt(1_250).faults());
    assertEquals(Faults.NONE, run.planAt(4_000).faults());
    assertEquals(3, run.plans().size());
  }

  @ParameterizedTest
  @ValueSource(ints = {7, 10, 11})
  void aCorruptAllocatorIsFoundWhileIdleAndReturnsWhenItPassesItsTests(int tile) {
    SimulatedScenario run =
        SimulatedScenario.onPaper(
            "events: [{at: 1s, corrupt: [%d]}, {at: 4s, recover: [%1$d]}]".formatted(tile));

    run.assertRecovered().assertPlansAreBest();
    assertEquals(tiles(tile), run.everBlamed());
    assertEquals(tiles(tile), run.planAt(3_000).faults().tiles());
    assertEquals(2, run.planAt(4_000).number());
    assertEquals(Faults.NONE, run.planAt(6_000).faults());
  }

  @Test
  void aCorruptAllocatorIsOutvotedInTheRepairThatItTakesPartIn() {
    SimulatedScenario run =
        SimulatedScenario.onPaper("events: [{at: 1s, crash: [1]}, {at: 1150ms, corrupt: [7]}]");

    run.assertRecovered().assertPlansAreBest();
    assertEquals(tiles(7), run.everBlamed());
  }

  @Test
  void aCorruptControllerIsMaskedBlamedAndMoved() {
    SimulatedScenario run =
        SimulatedScenario.onPaper("events: [{at: 2s, corrupt: [controller-2]}]").assertRecovered();

    assertEquals(List.of("2"), run.planAt(2_500).blamed());
    assertFalse(run.fanSenders().contains("2"));
    assertEquals(List.of(FanState.RUNNING), run.fanStates());
    run.all(Event.Thrust.class).stream()
        .filter(sample -> sample.millis() >= 1_000)
        .forEach(sample -> assertEquals(5, sample.event().value(), 0.25));
  }

  @Test
  void twoControllersThatDisagreeStopTheFanUntilTheyAgreeAndNobodyIsBlamed() {
    String twoControllers =
        SimulatedScenario.PAPER.replace("replicas: 3, grid", "replicas: 2, grid");
    SimulatedScenario run =
        SimulatedScenario.of(
            twoControllers + "events: [{at: 1s, corrupt: [1]}, {at: 3s, recover: [1]}]", 1);

    assertEquals(
        List.of(FanState.RUNNING, FanState.HOLDING, FanState.STOPPED, FanState.RUNNING),
        run.fanStates());
    long stoppedAt = run.when("fan", new Event.FanChanged(FanState.STOPPED), 0);
    assertTrue(stoppedAt > 1_400 && stoppedAt < 2_000, "stopped at " + stoppedAt);
    assertEquals(Set.of(), run.everBlamed());
  }

  @Test
  void faultsInTheFileAreThereFromTheStart() {
    SimulatedScenario run =
        SimulatedScenario.onPaper("faults: {tiles: [1, 2], links: [[7, 8]]}\ncordoned: [16]");

    run.assertRecovered().assertPlansAreBest();
    assertEquals(1, run.plans().size());
    assertEquals(new Faults(tiles(1, 2), Set.of(new Link("7", "8"))), run.lastPlan().faults());
  }
}

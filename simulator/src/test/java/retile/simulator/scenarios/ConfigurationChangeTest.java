package retile.simulator.scenarios;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import retile.api.host.Event;
import retile.api.model.Faults;
import retile.api.model.Link;
import retile.api.status.Epoch;

/** The first plan has {@code bus} on a, and {@code db} on b. */
class ConfigurationChangeTest {
  private static final String SYSTEM =
      """
      platform: %s
      applications:
        - {name: bus, fenced: true, command: /opt/bus, needs: {cpu: 2}}
        - {name: db, component: counter, needs: {cpu: 1}}
        - {name: allocator, replicas: 3, allocator: true}
      previous: {bus: [a], db: [b]}
      """
          .formatted(platform("a, b, c"));
  private static final String SLOW = "timing: {heartbeat: 1s, timeout: 4s}";
  private static final String QUICK = "timing: {heartbeat: 20ms, timeout: 80ms}";

  @Test
  void aNewMachineJoinsWithoutAVoteAndThenTakesWorkOver() {
    SimulatedScenario run =
        play("", change("1s", "a, b, c, d"), "{at: 3s, crash: [a]}", "{at: 5s, crash: [c]}")
            .assertRecovered();
    Epoch added = run.plans().get(1).event();
    assertEquals(
        List.of("a", "b", "c"), added.members(added.configuration().orElseThrow().platform()));
    assertEquals(List.of("d"), tilesOf(run.notices("joining")));
    assertEquals(Set.of(), run.planAt(2_900).faults().tiles());
    assertEquals(List.of(), stops(run, 3_000));
    assertEquals(List.of("d"), run.lastPlan().result().plan().tilesOf("bus"));
  }

  @Test
  void aRemovedMachineHandsItsWorkOverAndEnds() {
    SimulatedScenario run =
        play("", change("1s", "a, c, d"), "{at: 8s, recover: [b]}").assertRecovered();
    String heir = run.lastPlan().result().plan().tilesOf("db").get(0);
    assertTrue(run.when(heir, new Event.Started("db", "1"), 1_000) < 1_200);
    assertEquals(List.of(), run.notices("snapshot-lost"));
    assertEquals(List.of("b"), tilesOf(run.notices("removed")));
    assertEquals(List.of("db@b"), stops(run, Long.MAX_VALUE));
    assertEquals(Set.of("d"), run.everFaulty());
  }

  @Test
  void aMachineThatWasRemovedWhileAwayRunsNothingUntilItIsAddedAgain() {
    SimulatedScenario run =
        play(
                "",
                "{at: 1s, crash: [a]}",
                change("2s", "b, c, d"),
                "{at: 4s, recover: [a]}",
                change("9s", "b, c, d, a"))
            .assertRecovered();
    assertEquals(List.of("a"), tilesOf(run.notices("removed")));
    assertEquals(
        List.of(),
        run.all(Event.Started.class).stream()
            .filter(
                each -> each.tile().equals("a") && each.millis() > 1_000 && each.millis() < 9_000)
            .toList());
    assertEquals(
        List.of("a", "b", "c", "d"),
        run.lastPlan().members(run.lastPlan().configuration().orElseThrow().platform()));
  }

  @Test
  void aTileThatWasAwayCatchesUpWhenAllThatItKnewAreGone() {
    SimulatedScenario run =
        play(
                "",
                "{at: 1s, crash: [c]}",
                change("2s", "a, b, c, d, e"),
                change("4s", "c, d, e"),
                "{at: 9s, recover: [c]}")
            .assertRecovered();
    assertEquals(List.of("a", "b"), tilesOf(run.notices("removed")).stream().sorted().toList());
    assertTrue(run.adopters(9_000, Long.MAX_VALUE).contains("c"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"d, e, f", "a, b"})
  void aChangeThatLeavesNoQuorumIsNotCarriedOutAndHoldsNoRepairUp(String tiles) {
    SimulatedScenario run = play("", "{at: 1s, crash: [a]}", change("1100ms", tiles));
    assertEquals(Optional.empty(), run.lastPlan().configuration());
    assertEquals(Set.of("a"), run.planAt(1_500).faults().tiles());
  }

  @Test
  void removedMachinesStayUntilAQuorumOfTheOthersHasThePlan() {
    SimulatedScenario run =
        play(
                "",
                change("1s", "a, b, c, d, e"),
                "{at: 3s, partition: [d, e]}",
                "{at: 3s, change: {platform: " + platform("c, d, e") + "}, via: c}",
                "{at: 9s, crash: [c]}",
                "{at: 9s, heal: true}",
                "{at: 15s, heal: true}")
            .assertRecovered();
    assertEquals(
        List.of(true, true),
        run.notices("removed").stream().map(each -> each.millis() > 9_000).toList());
  }

  @Test
  void lessCapacityMovesOnlyWhatNoLongerFits() {
    SimulatedScenario run =
        play(
                "",
                "{at: 1s, change: {platform: {tiles: [a, b, c], links: all, capacity: {cpu: 2}, tile-capacity: {a: {cpu: 1}}}}}")
            .assertRecovered();
    assertEquals(List.of("c"), run.lastPlan().result().plan().tilesOf("bus"));
    assertEquals(List.of("bus@a"), stops(run, Long.MAX_VALUE));
  }

  @ParameterizedTest
  @CsvSource({"true, 0ms", "true, 400ms", "false, 0ms", "false, 400ms"})
  void anotherTimingCausesNoFalseFaultAndEndsNoLease(boolean quicker, String sync) {
    SimulatedScenario run =
        play(
                quicker ? SLOW : QUICK,
                "{at: 11s, disk: [b], sync: " + sync + "}",
                "{at: 12700ms, change: {" + (quicker ? QUICK : SLOW) + "}}",
                "{at: 28s, heal: true}")
            .assertRecovered();
    assertTrue(run.when("a", new Event.Started("bus", "1"), 0) < 11_000);
    assertEquals(
        quicker ? 80 : 4_000,
        run.lastPlan().configuration().orElseThrow().timing().timeout().toMillis());
    assertEquals(
        List.of(Faults.NONE),
        run.plans().stream().map(plan -> plan.event().faults()).distinct().toList());
    assertEquals(List.of(), stops(run, Long.MAX_VALUE));
  }

  @Test
  void aLeaseOfTheFormerTimingIsWaitedOutAndThenForgotten() {
    SimulatedScenario run =
        play(
            "timing: {heartbeat: 100ms, timeout: 2s}",
            "{at: 6s, change: {" + QUICK + "}}",
            "{at: 6100ms, partition: [a]}",
            "{at: 14s, heal: true}",
            "{at: 20s, crash: [b, c]}",
            "{at: 20100ms, recover: [b, c]}",
            "{at: 21s, crash: [bus]}",
            "{at: 22s, heal: true}");
    List<Long> starts =
        run.all(Event.Started.class).stream()
            .filter(each -> each.event().instance().equals("bus"))
            .map(SimulatedScenario.TimedEvent::millis)
            .toList();
    assertTrue(
        starts.get(1) > run.when("a", new Event.Stopped("bus", "1"), 6_000), starts::toString);
    assertTrue(starts.stream().anyMatch(at -> at > 21_000 && at < 21_500), starts::toString);
  }

  @Test
  void theFanRunsOnWhileTheMeshGrowsAndItsControllersMoveOntoNewTiles() {
    SimulatedScenario run =
        SimulatedScenario.onPaper(
                """
        events:
          - {at: 1s, change: {platform: {mesh: 6x4}}}
          - {at: 3s, crash: [3, 9, 12, 15, 16]}
          - {at: 5s, crash: [1]}
          - {at: 7s, crash: [2]}
        """)
            .assertRecovered()
            .assertFanNeverStopped();
    assertTrue(
        run.fanSenders().stream().anyMatch(tile -> Integer.parseInt(tile) > 16),
        run.fanSenders()::toString);
  }

  @Test
  void aNewLinkThatIsCutIsFound() {
    SimulatedScenario run =
        SimulatedScenario.of(
                """
        platform: {tiles: [a, b, c, d], links: [[a, b], [b, c], [c, d], [a, d]]}
        applications: [{name: allocator, replicas: 3, allocator: true}]
        events:
          - {at: 1s, cut: [[a, d]]}
          - {at: 2s, change: {platform: {tiles: [d, c, b, a], links: [[a, b], [b, c], [c, d], [a, c]]}}}
          - {at: 3s, change: {platform: {tiles: [a, b, c, d], links: all}}}
        """,
                1)
            .assertRecovered();
    assertEquals(Faults.NONE, run.planAt(2_900).faults());
    assertEquals(Set.of(new Link("a", "d")), run.lastPlan().faults().links());
  }

  private static String platform(String tiles) {
    return "{tiles: [" + tiles + "], links: all, capacity: {cpu: 2}}";
  }

  private static String change(String at, String tiles) {
    return "{at: " + at + ", change: {platform: " + platform(tiles) + "}}";
  }

  private static SimulatedScenario play(String keys, String... events) {
    return SimulatedScenario.of(
        SYSTEM + keys + "\nevents: [" + String.join(", ", events) + "]\n", 1);
  }

  private static List<String> tilesOf(List<SimulatedScenario.TimedEvent<Event.Notice>> notices) {
    return notices.stream().map(SimulatedScenario.TimedEvent::tile).toList();
  }

  private static List<String> stops(SimulatedScenario run, long before) {
    return run.all(Event.Stopped.class).stream()
        .filter(each -> each.millis() < before && !each.event().instance().startsWith("allocator"))
        .map(each -> each.event().instance() + "@" + each.tile())
        .toList();
  }
}

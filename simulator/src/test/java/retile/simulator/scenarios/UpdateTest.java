package retile.simulator.scenarios;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import retile.api.host.Event;
import retile.api.status.AppliedVersion;
import retile.api.status.AppliedVersion.Outcome;
import retile.api.status.Epoch;
import retile.api.status.VersionHistory;

/** Updates of two replicas of {@code db}, which the first plan puts on tiles 1 and 2. */
class UpdateTest {
  private static final String DB = "{name: db, replicas: 2, command: db%s}";
  private static final String OLD = DB.formatted("");
  private static final String NEW = DB.formatted(", settings: {v: 2}");
  private static final String DIES = DB.formatted(", settings: {fails-after: 1s}");

  @ParameterizedTest
  @ValueSource(
      strings = {
        ", settings: {fails-after: 0s}",
        ", settings: {fails-after: 2s}, max-failures: 1",
        ", settings: {fails-after: 1s}, fenced: true, standby: true"
      })
  void aBadUpdateIsTakenBackAndNeverReachesTheSecondReplica(String keys) {
    SimulatedScenario run = play(OLD, 5, apply(1, DB.formatted(keys)));
    assertEquals(List.of(Outcome.GOOD, Outcome.TAKEN_BACK), outcomes(run));
    assertEquals(run.planAt(0).applications(), run.lastPlan().applications());
    assertEquals(
        "db-1 failed on tile 1: it fails, as the scenario says",
        run.lastPlan().versions().newest().orElseThrow().reason());
    assertEquals(List.of(), stops(run, "db-2"));
    assertEquals(run.planAt(0).result().plan(), run.lastPlan().result().plan());
    assertEquals(
        List.of("on-trial", "taken-back"),
        run.notices("update").stream()
            .filter(each -> each.tile().equals("6"))
            .map(each -> each.event().fields().get("outcome"))
            .toList());
  }

  @Test
  void aGoodUpdateLetsEachReplicaProveItself() {
    SimulatedScenario run = play(OLD, 8, apply(1, NEW));
    assertEquals(List.of(Outcome.GOOD, Outcome.GOOD), outcomes(run));
    assertTrue(
        stops(run, "db-2").get(0) >= run.when("1", new Event.Started("db-1", "1"), 1_000) + 3_000);
    assertEquals(List.of(), run.notices("rollout-waits"));
  }

  @Test
  void replicasThatMoveWithABadUpdateDoNotBothStop() {
    SimulatedScenario run =
        play(OLD, 5, apply(1, DB.formatted(", only: [4, 5], settings: {fails-after: 2s}")));
    assertEquals(List.of(Outcome.GOOD, Outcome.TAKEN_BACK), outcomes(run));
    assertEquals(
        List.of(),
        run.all(Event.Stopped.class).stream()
            .filter(stop -> stop.tile().equals("2") && stop.millis() < 3_000)
            .toList());
  }

  @Test
  void theTrialOutlivesAPowerCut() {
    SimulatedScenario run =
        play(
            OLD,
            7,
            apply(1, DIES),
            "{at: 1.5s, crash: [1, 2, 3, 4, 5, 6]}",
            "{at: 2s, recover: [1, 2, 3, 4, 5, 6]}");
    assertEquals(List.of(Outcome.GOOD, Outcome.TAKEN_BACK), outcomes(run));
  }

  @Test
  void aTileThatHasLostItsStateFetchesTheVersionToGoBackTo() {
    SimulatedScenario run =
        play(
            OLD,
            9,
            "{at: 0.5s, apply: [" + NEW + "], keep: true}",
            apply(1, DB.formatted(", only: [1, 2], settings: {start-takes: 4s, fails-after: 0s}")),
            "{at: 1.2s, crash: [1, 2], state: lost}",
            "{at: 1.4s, recover: [1, 2]}");
    assertEquals(List.of(Outcome.GOOD, Outcome.GOOD, Outcome.TAKEN_BACK), outcomes(run));
    assertEquals(Map.of("v", "2"), run.lastPlan().applications().get(0).settings());
  }

  @ParameterizedTest
  @ValueSource(strings = {"crash: [1]", "pause: [1], for: 1s", "fail: [other]"})
  void whatTheUpdateDidNotCauseIsNoReasonToGoBack(String fault) {
    String other = ", {name: other, command: other}";
    SimulatedScenario run =
        play(
            OLD + other,
            10,
            apply(1, DB.formatted(", fenced: true") + other),
            "{at: 2s, " + fault + "}");
    assertEquals(List.of(Outcome.GOOD, Outcome.GOOD), outcomes(run));
  }

  @Test
  void anApplicationThatWasFailingIsNoReasonToGoBackEither() {
    SimulatedScenario run = play(OLD, 4, "{at: 0.5s, fail: [db-1, db-2]}", apply(2, NEW));
    assertEquals(List.of(Outcome.GOOD, Outcome.GOOD), outcomes(run));
  }

  @Test
  void aSecondBadUpdateGoesBackToTheLastGoodVersion() {
    SimulatedScenario run = play(OLD, 6, apply(1, NEW), apply(2, DIES));
    assertEquals(List.of(Outcome.GOOD, Outcome.REPLACED, Outcome.TAKEN_BACK), outcomes(run));
    assertEquals(run.planAt(0).applications(), run.lastPlan().applications());
    assertEquals(List.of(), stops(run, "db-2"));
  }

  @Test
  void whatWasOnTrialStaysSoUnderASecondUpdate() {
    SimulatedScenario run =
        play(
            OLD,
            5,
            apply(1, DB.formatted(", settings: {fails-after: 2s}")),
            apply(2, DB.formatted(", settings: {fails-after: 2s}") + ", {name: idle}"));
    assertEquals(List.of(Outcome.GOOD, Outcome.REPLACED, Outcome.TAKEN_BACK), outcomes(run));
  }

  @Test
  void anOperatorCanKeepAVersionThatIsOnTrial() {
    String slow = DB.formatted(", settings: {fails-after: 2s}");
    SimulatedScenario run =
        play(OLD, 4, apply(1, slow), "{at: 2s, apply: [" + slow + "], keep: true}");
    assertEquals(List.of(Outcome.GOOD, Outcome.GOOD), outcomes(run));
  }

  @Test
  void aComponentThatEndsItsTilesIsTakenBackOnceItIsHeld() {
    SimulatedScenario run =
        play(
            OLD,
            6,
            apply(
                1,
                OLD
                    + ", {name: new, component: leak, settings: {ends-after: 200ms, reboots-after: 2s}}"));
    assertEquals(
        "new is held back, because tiles kept dying under it",
        run.lastPlan().versions().newest().orElseThrow().reason());
    assertEquals(run.planAt(0).applications(), run.lastPlan().applications());
  }

  @Test
  void whatABadUpdateRemovedComesBackWithItsState() {
    SimulatedScenario run = play(OLD + ", {name: count, component: counter}", 3, apply(1, DIES));
    List<String> starts = run.notices("log").stream().map(line -> line.event().detail()).toList();
    assertEquals(2, starts.size());
    assertTrue(Integer.parseInt(starts.get(1).replaceAll(".* ", "")) > 90, starts.get(1));
  }

  @Test
  void aChangedPlatformStaysAndMayKeepTheLastGoodVersionOut() {
    String shrink = "{at: 1.2s, change: {platform: {tiles: [1, 2, 3, 4, 5], links: all}}}";
    Epoch restored = play(OLD, 4, apply(1, DIES), shrink).lastPlan();
    assertTrue(
        restored.versions().newestIs(Outcome.TAKEN_BACK) && restored.configuration().isPresent());

    SimulatedScenario run = play(DB.formatted(", only: [1, 2, 6]"), 9, apply(1, DIES), shrink);
    assertEquals(List.of(Outcome.GOOD, Outcome.FAILED), outcomes(run));
    assertEquals(
        "version 1 cannot be restored, because application \"db\" names tile \"6\", which the platform no longer has; db-1 failed on tile 1: it fails, as the scenario says",
        run.lastPlan().versions().newest().orElseThrow().reason());
    assertEquals(List.of(), stops(run, "db-2"));
  }

  @Test
  void badUpdatesPushOutNoGoodVersion() {
    String[] events =
        IntStream.rangeClosed(1, 11)
            .mapToObj(
                number ->
                    "{at: %dms, apply: [{name: a%d%s}]}"
                        .formatted(
                            300 * number,
                            number,
                            number <= 6 ? "" : ", command: a, settings: {fails-after: 0s}"))
            .toArray(String[]::new);
    VersionHistory versions = play("{name: a}", 4, events).lastPlan().versions();
    assertEquals(
        List.of(3, 4, 5, 6, 7, 10, 11, 12),
        versions.all().stream().map(AppliedVersion::number).toList());
    assertEquals(7, versions.inForce());
  }

  private static String apply(int second, String applications) {
    return "{at: " + second + "s, apply: [" + applications + "]}";
  }

  private static SimulatedScenario play(String applications, int seconds, String... events) {
    return SimulatedScenario.of(
        "platform: {mesh: 2x3}\napplications: ["
            + applications
            + "]\nevents: ["
            + String.join(", ", events)
            + "]\nuntil: "
            + seconds
            + "s",
        1);
  }

  private static List<Outcome> outcomes(SimulatedScenario run) {
    return run.lastPlan().versions().all().stream().map(AppliedVersion::outcome).toList();
  }

  private static List<Long> stops(SimulatedScenario run, String instance) {
    return run.all(Event.Stopped.class).stream()
        .filter(stop -> stop.event().instance().equals(instance))
        .map(SimulatedScenario.TimedEvent::millis)
        .toList();
  }
}

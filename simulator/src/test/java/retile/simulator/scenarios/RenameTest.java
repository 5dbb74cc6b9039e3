package retile.simulator.scenarios;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import retile.api.host.Event;
import retile.simulator.virtual.CounterNode;

/** An instance is renamed when its application goes from one replica to several, or back. */
class RenameTest {
  /** The previous plan puts it where no solver would put a new instance. */
  private static final String SYSTEM =
      """
      platform: {tiles: [a, b, c, d, e], links: all, capacity: {nodes: 3}}
      applications: [%s]
      previous: {%s: [d]}
      events: [%s]
      """;

  @ParameterizedTest
  @ValueSource(strings = {"", ", fenced: true", ", fenced: true, standby: true"})
  void theCopyRunsOnUnderEitherName(String keys) {
    SimulatedScenario run = play(db(1, keys), "db", apply(1, db(2, keys)), apply(2, db(1, keys)));

    assertEquals(List.of("d"), run.planAt(1_900).result().plan().tilesOf("db-1"));
    assertEquals(List.of("d"), run.lastPlan().result().plan().tilesOf("db"));
    assertEquals(
        List.of(0, 0, 0),
        run.plans().stream().map(plan -> plan.event().result().score().moves()).toList());
    assertEquals(List.of("db-1 node 1: was db", "db node 1: was db-1"), details(run, "renamed"));
    assertEquals(
        List.of("db", "db-2"),
        run.all(Event.Started.class).stream().map(each -> each.event().instance()).toList());
    assertEquals(
        List.of("db-2"),
        run.all(Event.Stopped.class).stream().map(each -> each.event().instance()).toList());
    assertEquals(keys.contains("standby") ? 1 : 0, run.notices("active").size());
  }

  @ParameterizedTest
  @CsvSource({"1, db, 2, db-1", "2, db-1, 1, db"})
  void newSettingsInTheSameOrderRestartItFromItsSnapshot(
      int before, String from, int after, String to) {
    SimulatedScenario run = play(db(before, ""), from, apply(1, db(after, ", settings: {new: 1}")));

    assertEquals(List.of("d"), run.lastPlan().result().plan().tilesOf(to));
    assertTrue(lastStart(run, to) >= 90);
  }

  @ParameterizedTest
  @CsvSource({"1, db, 2, db-1", "2, db-1, 1, db"})
  void aTileThatWasAwayHasTheSnapshotOnItsDisk(int before, String from, int after, String to) {
    String keys = ", persist: 1s";
    SimulatedScenario run =
        play(
            db(before, keys),
            from,
            "{at: 2s, crash: [d]}",
            apply(3, db(after, keys)),
            "{at: 4s, crash: [a, b, c, e]}",
            "{at: 5s, recover: [a, b, c, d, e]}");

    assertTrue(lastStart(run, to) >= 90);
    assertEquals(List.of(), details(run, "snapshot-lost"));
  }

  @Test
  void aFencedCopyThatMissesTheChangeEndsBeforeItsSuccessorStarts() {
    String keys = ", fenced: true";
    SimulatedScenario run =
        play(
            db(1, keys),
            "db",
            "{at: 990ms, partition: [d]}",
            apply(1, db(2, keys)),
            "{at: 3s, heal: true}");

    String tile = run.lastPlan().result().plan().tilesOf("db-1").get(0);
    assertNotEquals("d", tile);
    assertTrue(
        run.when("d", new Event.Stopped("db", "1"), 0)
            < run.when(tile, new Event.Started("db-1", "1"), 0));
    assertTrue(lastStart(run, "db-1") > 0);
  }

  @Test
  void anApplicationThatTakesTheFormerNameStartsEmptyAndHasItsOwnState() {
    String both = db(1, "") + ", {name: db-1, component: counter}";
    SimulatedScenario run =
        play(db(2, ""), "db-1", apply(2, both), "{at: 3s, fail: [db, db-1], once: true}");

    assertEquals(List.of("d"), run.lastPlan().result().plan().tilesOf("db"));
    assertTrue(lastStart(run, "db") >= 290);
    assertTrue(lastStart(run, "db-1") > 50 && lastStart(run, "db-1") <= 100);
  }

  @Test
  void aReplicaTakesNothingFromTheApplicationThatHadItsName() {
    SimulatedScenario run = play("{name: db-1, component: counter}", "db-1", apply(1, db(2, "")));

    assertFalse(run.lastPlan().result().plan().placement().containsValue(List.of("d")));
    assertEquals(0, lastStart(run, "db-1"));
    assertTrue(run.when("d", new Event.Stopped("db-1", "1"), 0) < 1_200);
    assertEquals(List.of(), details(run, "renamed"));
  }

  @Test
  void theFanFindsAControllerThatIsRenamed() {
    String system =
        "{name: controller, replicas: %d, grid: 2x1, oriented: true, component: fan.controller}, {name: allocator, replicas: %<d, allocator: true}";
    SimulatedScenario run =
        SimulatedScenario.onPaper(
                "events: ["
                    + apply(1, system.formatted(1))
                    + ", "
                    + apply(3, system.formatted(3))
                    + "]")
            .assertRecovered();

    assertEquals(6, run.notices("renamed").size());
    assertEquals(3, run.fanSenders().size());
  }

  private static SimulatedScenario play(String application, String onD, String... events) {
    return SimulatedScenario.of(SYSTEM.formatted(application, onD, String.join(", ", events)), 1)
        .assertRecovered();
  }

  private static String db(int replicas, String keys) {
    return "{name: db, component: counter, replicas: " + replicas + keys + "}";
  }

  private static String apply(int second, String applications) {
    return "{at: " + second + "s, keep: true, apply: [" + applications + "]}";
  }

  private static List<String> details(SimulatedScenario run, String kind) {
    return run.notices(kind).stream().map(each -> each.event().detail()).toList();
  }

  /** Returns the count that an instance last started from. */
  private static long lastStart(SimulatedScenario run, String instance) {
    String prefix = instance + " node 1: " + CounterNode.STARTS_FROM;
    return details(run, "log").stream()
        .filter(line -> line.startsWith(prefix))
        .mapToLong(line -> Long.parseLong(line.substring(prefix.length())))
        .reduce((a, b) -> b)
        .orElseThrow();
  }
}

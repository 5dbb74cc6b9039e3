package retile.simulator.scenarios;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import retile.api.host.Event;

/** A counter's state through the loss of its tile and its keepers. It counts 100 in a second. */
class SnapshotLossTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void aShutdownLosesNoSave(int seed) {
    SimulatedScenario run =
        SimulatedScenario.of(
            """
    platform: {tiles: [a, b, c, d], links: all, capacity: {nodes: 2}}
    applications: [{name: db, component: counter}, {name: allocator, replicas: 3, allocator: true}]
    previous: {db: [a]}
    events: [{at: 1s, network: {loss: 0.2}}, {at: 2s, shutdown: [a]}, {at: 3s, network: {}}]
    """,
            seed);
    long ranMillis =
        run.when("a", new Event.Stopped("db", "1"), 0)
            - run.when("a", new Event.Started("db", "1"), 0);
    List<String> starts = run.notices("log").stream().map(each -> each.event().detail()).toList();
    long restored = Long.parseLong(starts.get(1).replaceAll(".* ", ""));
    assertEquals(ranMillis / 10.0, restored, 1.5);
  }

  /** The counter starts on tile 1, and its keepers are 4, 6 and 8. */
  private static final String NINE =
      """
      platform: {mesh: 3x3}
      applications: [{name: db, component: counter, persist: %s}]
      events:
      """;

  private static final String ALL = "[1, 2, 3, 4, 5, 6, 7, 8, 9]";

  @ParameterizedTest
  @ValueSource(strings = {"zone", "zone-cut-off", "keepers-slow", "dropped-rolling"})
  void theCountGoesOn(String name) throws IOException {
    SimulatedScenario run;
    try (InputStream in = getClass().getResourceAsStream("/faults/snap-" + name + ".yaml")) {
      run = SimulatedScenario.of(new String(in.readAllBytes(), StandardCharsets.UTF_8), 1);
    }

    List<Long> counts = counts(run);
    assertTrue(counts.size() > 1, counts.toString());
    assertTrue(counts.stream().skip(1).allMatch(count -> count > 490), counts.toString());
    assertEquals(List.of(), run.notices("snapshot-lost"));
  }

  @Test
  void theKeepersOfADroppedNodeAreReplacedAsTheyRebootOneByOne() {
    StringBuilder yaml =
        new StringBuilder(NINE.replace("persist: %s", "only: [1]") + "  - {at: 1s, crash: [1]}\n");
    for (int tile = 2; tile <= 9; tile++) {
      yaml.append("  - {at: " + 3 * tile + "000ms, crash: [" + tile + "]}\n");
      yaml.append("  - {at: " + 3 * tile + "020ms, recover: [" + tile + "]}\n");
    }

    assertGoesOnFrom(95, SimulatedScenario.of(yaml + "  - {at: 30s, recover: [1]}\n", 1));
  }

  @Test
  void aNewCopyWaitsForKeepersThatHaveJustBeenCalledFaulty() {
    assertGoesOnFrom(95, play("false", "at: 1s, crash: [1]", "at: 1s, pause: [4, 6, 8], for: 2s"));
  }

  @Test
  void aSnapshotThatTurnsUpLateReplacesTheStateOfAnEmptyStart() {
    SimulatedScenario run =
        play(
            "false",
            "at: 1s, crash: [1]",
            "at: 1s, pause: [4, 6, 8], for: 9s",
            "at: 11s, crash: [9]");

    assertEquals(List.of(0L, 0L), counts(run).subList(0, 2));
    assertTrue(counts(run).get(2) >= 95 && counts(run).get(2) <= 100, counts(run).toString());
    assertEquals(1, run.notices("snapshot-lost").size());
    assertEquals(1, run.notices("snapshot-restored").size());
  }

  @Test
  void aPowerCutLosesWhatIsOnlyInMemoryAndSaysSo() {
    SimulatedScenario run = play("false", "at: 3s, crash: " + ALL, "at: 4s, recover: " + ALL);

    assertEquals(List.of(0L, 0L), counts(run));
    assertTrue(run.notices("snapshot-lost").get(0).event().detail().startsWith("db node 1: "));
  }

  @Test
  void aSnapshotOnDiskOutlastsAPowerCutEvenIfItsHoldersBootLast() {
    assertGoesOnFrom(
        195,
        play(
            "1s",
            "at: 3s, crash: " + ALL,
            "at: 4s, recover: [2, 3, 5, 7, 9]",
            "at: 6s, recover: [1, 4, 6, 8]"));
  }

  @Test
  void aSnapshotOnDiskGoesWithTheDisk() {
    SimulatedScenario run =
        play("1s", "at: 3s, crash: [1, 4, 6, 8], state: lost", "at: 3100ms, recover: [1, 4, 6, 8]");

    assertEquals(1, run.notices("snapshot-lost").size());
  }

  @Test
  void aFirstStartDoesNotWaitForAnAbsentTile() {
    SimulatedScenario run =
        SimulatedScenario.of(NINE.formatted("true") + "faults: {tiles: [9]}", 1);

    assertTrue(run.when("1", new Event.Started("db", "1"), 0) < 50);
    assertEquals(List.of(), run.notices("snapshot-lost"));
  }

  private static void assertGoesOnFrom(long least, SimulatedScenario run) {
    List<Long> counts = counts(run);
    assertTrue(counts.size() > 1, counts.toString());
    assertTrue(counts.stream().skip(1).allMatch(count -> count >= least), counts.toString());
    assertEquals(List.of(), run.notices("snapshot-lost"));
  }

  private static SimulatedScenario play(String persist, String... events) {
    return SimulatedScenario.of(
        NINE.formatted(persist) + "  - {" + String.join("}\n  - {", events) + "}\n", 1);
  }

  /** Returns the count at each start. */
  private static List<Long> counts(SimulatedScenario run) {
    return run.notices("log").stream()
        .map(entry -> Long.valueOf(entry.event().detail().replaceAll(".* ", "")))
        .toList();
  }
}

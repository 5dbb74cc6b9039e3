package retile.simulator;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import retile.api.status.TileStatus;
import retile.file.SystemFile;
import retile.scenario.Scenario;
import retile.scenario.ScenarioStep;

/** What {@code retile init} says that two tiles can survive, and what they cannot. */
class TwoTilesTest {
  private static final String SYSTEM =
      """
      platform: {mesh: 1x2}
      applications: [{name: first}, {name: second}]
      events:
      """;

  private static final Map<String, String> BOTH = Map.of("1", "first", "2", "second");

  /**
   * The instance that each tile runs once the events are long past, and the newest plan's number.
   */
  private record SettledPair(Map<String, String> running, long epoch) {}

  @ParameterizedTest
  @CsvSource({"1, 2, second", "2, 1, first"})
  void theSurvivorKeepsItsNodeAndNothingMoves(String dead, String survivor, String instance) {
    assertEquals(
        new SettledPair(Map.of(survivor, instance), 1), play("{at: 1s, crash: [" + dead + "]}"));
  }

  @Test
  void bothKeepTheirNodesWhenTheLinkIsCut() {
    assertEquals(new SettledPair(BOTH, 1), play("{at: 1s, cut: [[1, 2]]}"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"1", "2"})
  void everythingResumesWhenTheOtherReturns(String tile) {
    assertEquals(
        BOTH,
        play("{at: 1s, crash: [" + tile + "]}", "{at: 5s, recover: [" + tile + "]}").running());
  }

  @Test
  void theFirstRestartsAlone() {
    assertEquals(
        Map.of("1", "first"), play("{at: 1s, crash: [1, 2]}", "{at: 3s, recover: [1]}").running());
  }

  @Test
  void theSecondWaitsForTheFirst() {
    String powerCut = "{at: 1s, crash: [1, 2]}";
    String second = "{at: 3s, recover: [2]}";

    assertEquals(Map.of(), play(powerCut, second).running());
    assertEquals(BOTH, play(powerCut, second, "{at: 6s, recover: [1]}").running());
  }

  @Test
  void theSecondIsAdmittedAgainWithoutItsState() {
    assertEquals(
        BOTH, play("{at: 1s, crash: [2], state: lost}", "{at: 3s, recover: [2]}").running());
  }

  @Test
  void planningStopsWhenTheFirstLosesItsState() {
    assertEquals(
        new SettledPair(Map.of("2", "second"), 1),
        play("{at: 1s, crash: [1], state: lost}", "{at: 3s, recover: [1]}"));
  }

  /** Everything is restored at the end, so that the simulator checks the recovery too. */
  private static SettledPair play(String... events) {
    String yaml =
        SYSTEM
            + "  - "
            + String.join("\n  - ", events)
            + "\n  - {at: 13s, recover: [1, 2]}\n  - {at: 13s, mend: [[1, 2]]}";
    Scenario scenario = SystemFile.parse("two.yaml", yaml);
    SteppedSimulation run =
        new SteppedSimulation(
            scenario.system(), 18_000, scenario.steps().toArray(ScenarioStep[]::new));
    List<SettledPair> settled = new ArrayList<>();
    run.at(12_000, () -> settled.add(new SettledPair(running(run), run.newest().number()))).run();
    return settled.get(0);
  }

  private static Map<String, String> running(SteppedSimulation run) {
    Map<String, String> running = new HashMap<>();
    for (String tile : BOTH.keySet()) {
      run.cluster
          .tile(tile)
          .status()
          .flatMap(TileStatus::running)
          .ifPresent(node -> running.put(tile, node.instance()));
    }
    return running;
  }
}

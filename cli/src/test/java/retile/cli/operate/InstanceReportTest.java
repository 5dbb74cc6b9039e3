package retile.cli.operate;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import retile.api.hardware.Colour;
import retile.api.model.SystemSpec;
import retile.cluster.client.ClusterStatus;
import retile.cluster.folder.Generation;
import retile.cluster.request.EpochCodec;
import retile.cluster.request.PeerReport;
import retile.file.SystemFile;
import retile.scenario.Scenario;
import retile.simulator.Simulation;
import retile.simulator.SimulationObserver;
import retile.simulator.virtual.VirtualCluster;

/** What {@code status --check} makes of a simulated cluster at many moments. */
class InstanceReportTest {
  private static final String SYSTEM =
      """
      platform: {tiles: [a, b, c], links: all, capacity: 4}
      applications: [{name: web, command: /opt/web}]
      events:
      """;

  @Test
  void oneCrashIsExcusedOnceTheProgramRunsAgain() {
    assertEquals(List.of(), reports("- {at: 1s, fail: [web], once: true}\n", 3).get(3).unwell());
  }

  @Test
  void aProgramThatKeepsCrashingFailsTheCheckAcrossItsMovesUntilItHasWorked() {
    String crashes =
        IntStream.rangeClosed(1, 5)
            .mapToObj(n -> "- {at: " + 4 * n + "s, fail: [web], once: true}\n")
            .collect(Collectors.joining());
    Map<Integer, InstanceReport> reports = reports(crashes, 52);
    IntStream.rangeClosed(9, 49)
        .forEach(
            second ->
                assertEquals(
                    List.of("web is unstable (it keeps failing)"),
                    reports.get(second).unwell(),
                    second + " s"));
    assertTrue(
        reports
            .get(15)
            .text()
            .contains("web is unstable on tile b: it has failed 3 times, last 2 s ago: it "),
        reports.get(15).text());
    assertEquals(List.of(), reports.get(52).unwell());
  }

  @Test
  void newSettingsStartWithNoCrashes() {
    String events =
        """
        - {at: 1s, fail: [web], once: true}
        - {at: 2s, fail: [web], once: true}
        - {at: 4s, apply: [{name: web, command: /opt/web, settings: {mended: true}}]}
        """;
    assertEquals(List.of(), reports(events, 5).get(5).unwell());
  }

  /** Returns a report for each second of the scenario, just before that second's events. */
  private static Map<Integer, InstanceReport> reports(String events, int seconds) {
    Scenario scenario =
        SystemFile.parse("system.yaml", SYSTEM + events + "until: " + seconds + "s");
    Simulation simulation = new Simulation(scenario, 1, SimulationObserver.NONE);
    Map<Integer, InstanceReport> reports = new HashMap<>();
    for (int second = 2; second <= seconds; second++) {
      int at = second;
      simulation
          .cluster()
          .eventQueue()
          .after(
              1_000L * at, () -> reports.put(at, report(scenario.system(), simulation.cluster())));
    }
    simulation.play();
    return reports;
  }

  private static InstanceReport report(SystemSpec system, VirtualCluster cluster) {
    EpochCodec codec = new EpochCodec(system.problem().platform());
    Map<String, PeerReport> reports = new LinkedHashMap<>();
    for (String tile : cluster.tiles()) {
      byte[] sent =
          new PeerReport(
                  cluster.tile(tile).status(),
                  Optional.empty(),
                  Colour.OFF,
                  Optional.empty(),
                  Map.of())
              .encode(codec);
      reports.put(tile, assertDoesNotThrow(() -> PeerReport.decode(sent, codec)));
    }
    ClusterStatus survey =
        new ClusterStatus(new Generation("c", 1, "c", system, Set.of()), reports, Map.of());
    return new InstanceReport(survey, survey.newest().orElseThrow());
  }
}

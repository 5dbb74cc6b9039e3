package retile.file;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import retile.api.model.Application;
import retile.api.model.Link;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.SystemSpec;
import retile.api.model.Timing;
import retile.scenario.Action;
import retile.scenario.Scenario;
import retile.scenario.ScenarioStep;

class ScenarioWriterTest {
  /** Every key, away from its default, in the form that the writer gives. */
  static final String EVERY_KEY =
      """
      version: 1
      platform:
        torus: 3x4
        tile-types: {io: [1, 4]}
        link-types: {fast: [[1, 2]], safe: [[1, 2], [4, 1]]}
        zones: {left: [1, 2, 5, 6]}
        on-split: most-allocators
      applications:
        - {name: controller, replicas: 3, grid: 2x1, oriented: true, spread: true, component: fan.controller}
        - {name: allocator, replicas: 3, allocator: true, solvers: [search, choco]}
        - {name: "no", nodes: [a, "010", "1e3"], links: [[a, "010", fast], [a, "010", safe], [a, "1e3"]], node-types: {io: [a]}, only: [], max-hops: 2, settings: {color: "a \\"b\\"\\u000a\\\\é"}}
        - {name: db, replicas: 2, command: ["/opt/db"], health: {socket: true}, fenced: true, fence-delay: 2s, standby: true}
        - {name: web, command: [python3, "-m", http.server, 8080], env: {MODE: fast, EMPTY: ""}, grace: 500ms, cleanup: [rm, "-f", lock], health: {command: [curl, "localhost:8080"], every: 2s, failures: 5, timeout: 300ms, start-up: 60s}, after: [db, controller], max-failures: 1}
        - {name: proxy, component: proxy, health: {tcp: "[::1]:80"}}
        - {name: site, component: site, health: {http: "https://localhost/up?a=b"}}
      faults: {tiles: [11], links: [[1, 2]]}
      cordoned: [12]
      previous:
        controller-1: [1, 5]
      fan: {controller: controller, target: 4.5, bias: 0.5, gain: 0.1, tolerance: 1.0E-4, period: 10ms, hold: 1s, strikes: 3, window: 9}
      timing: {heartbeat: 20.5ms, timeout: 100ms, solve-limit: 2s, start-up: 0s}
      stand-ins: false
      events:
        - {at: start, partition: [1, fan], blocks: in, bridge: [2]}
        - {at: 0s, crash: [6], state: torn}
        - {at: 1s, recover: [6]}
        - {at: 1s, corrupt: [controller-2], rate: 0.25}
        - {at: 2s, cut: [[1, 2]]}
        - {at: 3s, mend: [[2, 1]]}
        - {at: 4s, heal: true}
        - {at: 5s, pause: [3], for: 800ms}
        - {at: 6s, sabotage: [allocator-1], fault: lies, solver: search}
        - {at: 7s, network: {loss: 0.05, duplicate: 0.1, delay: 5ms}}
        - {at: 7500ms, network: {}}
        - {at: 8s, clock: [2], back: 3s}
        - {at: 9s, clock: [2], forward: 3s}
        - {at: 10s, disk: [3], sync: 250ms}
        - {at: 10s, disk: [4], sync: never}
        - {at: 10s, slow-solvers: [1, 2], factor: 100}
        - {at: 10s, drift: [1], slower: 0.05}
        - {at: 10s, drift: [2], faster: 0.5}
        - {at: 10s, fail: [controller-1], tiles: [1, 2], once: true}
        - {at: 10s, fail: [controller-2]}
        - {at: 10s, fix: [controller-2]}
        - {at: 11s, drain: 4, via: 1, limit: 2s}
        - {at: 11s, undrain: 4}
        - {at: 12s, apply: [{name: added, replicas: 2, settings: {v: 1}}]}
        - {at: 13s, release: added-2}
        - {at: 14s, shutdown: [added-1], limit: 1s}
        - {at: 14s, rebalance: true, limit: 3s}
        - {at: 14s, stop: true, via: 1}
        - {at: 14s, shutdown: [2]}
      until: 15s
      seed: -9007199254740993
      """;

  @Test
  void everyKeySurvivesReadingAndWriting() {
    assertEquals(EVERY_KEY, ScenarioWriter.toYaml(SystemFile.parse("every.yaml", EVERY_KEY)));
  }

  @Test
  void eventsMeanWhatTheySay() {
    List<ScenarioStep> steps = SystemFile.parse("every.yaml", EVERY_KEY).steps();
    assertEquals(
        new ScenarioStep(
            ScenarioStep.START,
            new Action.Partition(List.of("1", "fan"), Action.Direction.IN, List.of("2"))),
        steps.get(0));
    assertEquals(
        new ScenarioStep(
            Duration.ofSeconds(5), new Action.Pause(List.of("3"), Duration.ofMillis(800))),
        steps.get(7));
    assertEquals(new Action.Network(0.05, 0.1, Duration.ofMillis(5)), steps.get(9).action());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "null",
        "~",
        "a: b",
        "#c",
        "*d",
        " e ",
        "[f",
        "<<",
        "a\u2028",
        "\uD83D\uDE80",
        "'",
        "-"
      })
  void anyNameSurvives(String name) {
    Platform platform =
        Platform.graph(List.of(name, "other"), List.of(new Link(name, "other")))
            .zone(name, List.of(name))
            .build();
    Problem problem =
        Problem.of(platform, List.of(Application.named(name).component(name).build()));
    SystemSpec system = new SystemSpec(problem, Timing.DEFAULT, true, Optional.empty());
    String text =
        ScenarioWriter.toYaml(new Scenario(system, List.of(), Optional.empty(), Optional.empty()));

    Problem read = SystemFile.parse("names.yaml", text).system().problem();

    assertEquals(platform.links(), read.platform().links());
    assertEquals(platform.zones(), read.platform().zones());
    assertEquals(Optional.of(name), read.applications().get(0).component());
  }
}

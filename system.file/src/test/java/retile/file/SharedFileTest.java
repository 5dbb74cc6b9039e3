package retile.file;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import retile.api.model.Platform;
import retile.api.model.Problem;

/** Reads and writes the keys of shared tiles. Their errors are in bad-files.csv. */
class SharedFileTest {
  /** Every such key, in the form that the writer gives. */
  static final String EVERY_KEY =
      """
      version: 1
      platform:
        tiles: [pi1, pi2, pi3]
        links: all
        link-types: {fast: [[pi3, pi1]]}
        capacity: {cpu: 4, memory: 3500}
        tile-capacity: {pi3: {memory: 900, gpu: 1, "on": 0.001}, pi2: {nodes: 2}}
      applications:
        - {name: allocator, replicas: 3, allocator: true, needs: {cpu: 0.5, memory: 1000000000000}}
        - {name: brake, nodes: [a, b], max-hops: 0, exclusive: true}
        - {name: vision, nodes: [camera, track], links: [[camera, track]], max-hops: 0, needs: {cpu: 1}, node-needs: {track: {cpu: 0, gpu: 1}}}
      events:
        - {at: 1s, apply: [{name: added, replicas: 3, allocator: true, needs: {gpu: 0.25}}]}
      """;

  @Test
  void everyKeySurvivesReadingAndWriting() {
    assertEquals(EVERY_KEY, rewritten(EVERY_KEY));
  }

  @Test
  void amountsMeanWhatTheySay() {
    Problem problem = SystemFile.parse("s.yaml", EVERY_KEY).system().problem();

    assertEquals(3, problem.platform().links().size());
    assertEquals(
        "{cpu: 4, memory: 900, gpu: 1, on: 0.001}",
        problem.platform().capacityOf("pi3").toString());
    assertEquals("{cpu: 0, gpu: 1}", problem.applications().get(2).needsOf("track").toString());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          links: all | links: All
          links: all | links: " ALL "
          {nodes: 2} | 2
          {nodes: 2} | "2.0"
          cpu: 0.5   | cpu: .5
          cpu: 0.5   | cpu: "0.5"
          cpu: 0.5   | cpu: 0.50000
          cpu: 0.5   | cpu: 5E-1
          3500       | +3.5e3
          cpu: 4     | <<: {cpu: 4}
          """)
  void spellingsChangeNothing(String usual, String other) {
    assertEquals(
        SystemFile.parse("s.yaml", EVERY_KEY).system().problem().applications(),
        SystemFile.parse("s.yaml", EVERY_KEY.replace(usual, other))
            .system()
            .problem()
            .applications());
    assertEquals(
        platform(EVERY_KEY).capacity(), platform(EVERY_KEY.replace(usual, other)).capacity());
    assertEquals(
        platform(EVERY_KEY).tileCapacities(),
        platform(EVERY_KEY.replace(usual, other)).tileCapacities());
    assertTrue(platform(EVERY_KEY.replace(usual, other)).linksAll());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          true  | capacity: {}
          true  | capacity: 0
          true  | tile-capacity: {}
          true  | tile-capacity: {1: ~}
          false | capacity: ~, tile-capacity: ~
          """)
  void anyCapacityThatIsGivenSharesTheTiles(boolean shared, String keys) {
    String text = "platform: {mesh: 2x2, " + keys + "}\napplications: []";

    assertEquals(shared, platform(text).isShared());
    assertEquals(shared, platform(rewritten(text)).isShared());
  }

  /** The written text is a cluster's fingerprint. */
  @Test
  void aFileThatListsEveryPairIsWrittenAsItWasBeforeLinksAll() {
    String text =
        "version: 1\nplatform:\n  tiles: [a, b, c]\n  links: [[a, b], [a, c], [b, c]]\napplications:\n  - {name: x}\n";

    assertEquals(text, rewritten(text));
  }

  @Test
  void linksAllAndExclusiveNeedNoCapacity() {
    assertFalse(
        platform(
                "platform: {tiles: [a, b], links: all}\napplications: [{name: x, exclusive: true}]")
            .isShared());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          gpu: 1   | gpu: 1, CPU: 2 | s.yaml:7: warning: "CPU" is another resource than "cpu"
          nodes: 2 | node: 2        | s.yaml:7: warning: "node" is another resource than "nodes"
          nodes: 2 | tpu: 2         |
          links: all\\s+link-types.* | links: ~ | s.yaml:4: warning: no tiles are linked, so plans use only one; on a switch, write links: all
          """)
  void warnsOfWhatLooksLikeASlip(String part, String replacement, String warning) {
    List<String> warnings = new ArrayList<>();
    String text = EVERY_KEY.replaceFirst(part, replacement);
    SystemFile.parse("s.yaml", text.getBytes(StandardCharsets.UTF_8), warnings::add);

    assertEquals(warning == null ? List.of() : List.of(warning), warnings);
  }

  private static Platform platform(String text) {
    return SystemFile.parse("s.yaml", text).system().problem().platform();
  }

  private static String rewritten(String text) {
    return ScenarioWriter.toYaml(SystemFile.parse("s.yaml", text));
  }
}

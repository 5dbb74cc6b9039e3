package retile.file;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SystemFileTest {
  private static final String PLAIN =
      """
      platform:
        mesh: 4x4
      applications:
        - name: contrôleur
          replicas: 3
          allocator: true
      until: 200ms
      """;

  /** Each row is a file, with a slash for a line's end, the line at fault and part of the cause. */
  @ParameterizedTest
  @CsvFileSource(resources = "/bad-files.csv", delimiter = '|', quoteCharacter = '`')
  void aBadFileIsRefusedWithItsLineAndCause(String file, int line, String cause) {
    String text =
        file.replace("MESH", "platform: {mesh: 2x2}")
            .replace("SHARED", "platform: {mesh: 2x2, capacity: {cpu: 4}}")
            .replace("APPS", "applications: [{name: x}]");
    String message =
        refusal(
            text.replace(" / ", "\n")
                .replace("<tab>", "\t")
                .replace("<nbsp>", "\u00a0")
                .getBytes(StandardCharsets.UTF_8));
    assertTrue(message.startsWith("s.yaml:" + line + ": ") && message.contains(cause), message);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE", "windows-1252"})
  void encodingsAndLineEndsChangeNothing(String name) {
    Charset charset = Charset.forName(name);
    for (String mark : name.startsWith("UTF") ? List.of("", "\uFEFF") : List.of("")) {
      for (String end : List.of("\n", "\r\n", "\r")) {
        byte[] bytes = (mark + PLAIN.replace("\n", end)).getBytes(charset);
        assertEquals(
            canonical(PLAIN),
            ScenarioWriter.toYaml(SystemFile.parse("s.yaml", bytes, warning -> {})));
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          4x4         | 4 X 4
          4x4         | 4×4
          true        | Yes
          true        | TRUE
          true        | " on "
          3           | "3"
          3           | 3.0
          200ms       | 0.2s
          200ms       | 200 MS
          200ms       | .2 seconds
          until       | faults: / cordoned: ~ / previous: null / fan: / events: / timing: / until
          allocator   | only: /     grid: /     links: /     allocator
          platform    | --- / version: 1 / platform
          replicas: 3 | <<: {replicas: 3, name: other}
          platform    | $schema: system.schema.json / platform
          contrôleur  | contro\u0302leur
          mesh: 4x4   | mesh:\t4x4\t# tabs / \t / \t# that do not indent

          """)
  void spellingsChangeNothing(String usual, String other) {
    assertEquals(canonical(PLAIN), canonical(PLAIN.replace(usual, other.replace(" / ", "\n"))));
  }

  @Test
  void namesKeepTheirSpellingInYamlAndJson() {
    String yaml = "platform: {tiles: [no, 010, 1e3, null, 1.50, 0x1F]}\napplications: []";
    assertEquals(List.of("no", "010", "1e3", "null", "1.50", "0x1F"), tiles(yaml));
    String json =
        "// JSON\n{\n\t\"platform\": {\"tiles\": [1e3, 1.50, \"a\\/b\"]},\n\t\"applications\": []}";
    assertEquals(List.of("1e3", "1.50", "a/b"), tiles(json));
    assertEquals(List.of("a", "b"), tiles("{platform: {tiles: [a, b]}, applications: []}"));
  }

  @Test
  void anAccentMatchesHoweverItIsComposed() {
    String text = PLAIN + "previous: {contro\u0302leur-1: [2]}";
    assertEquals(
        Set.of("contrôleur-1"),
        SystemFile.parse("s.yaml", text).system().problem().previous().placement().keySet());
  }

  @Test
  void aliasesStandForTheirAnchors() {
    String text = "platform: {tiles: &all [a, b]}\napplications: []\ncordoned: *all";
    assertEquals(Set.of("a", "b"), SystemFile.parse("s.yaml", text).system().problem().cordoned());
  }

  @Test
  void damagedUtf8IsNotTakenForAnOlderCodePage() {
    byte[] bytes = PLAIN.getBytes(StandardCharsets.UTF_8);
    bytes[bytes.length - 2] = (byte) 0xE9;
    assertEquals(
        "s.yaml:7: these bytes are not UTF-8 text; save the file as UTF-8", refusal(bytes));
  }

  @Test
  void anotherScriptsCodePageIsRefusedAndNotGarbled() {
    byte[] bytes =
        PLAIN.replace("contrôleur", "регулятор").getBytes(Charset.forName("windows-1251"));
    assertEquals(
        "s.yaml:4: these bytes are not UTF-8 text; save the file as UTF-8", refusal(bytes));
  }

  static Stream<String> excesses() {
    StringBuilder aliasBomb = new StringBuilder("a0: &a0 [x, x, x, x, x, x, x, x]\n");
    for (int level = 1; level < 12; level++) {
      aliasBomb.append(
          "a%d: &a%d [%s]\n".formatted(level, level, ("*a" + (level - 1) + ",").repeat(8)));
    }
    String tiles =
        IntStream.rangeClosed(0, InputLimits.TILES)
            .mapToObj(tile -> "t" + tile)
            .collect(Collectors.joining(","));
    return Stream.of(
        "#" + "x".repeat(InputLimits.BYTES),
        "a: " + "[".repeat(100_000),
        "{\"a\": " + "[".repeat(100_000),
        aliasBomb.toString(),
        "a: [" + tiles.replaceAll("t\\d+", "&$0 x") + "]",
        "a: &a x\nb: [" + "*a,".repeat(InputLimits.ALIASES + 1) + "]",
        "platform: {tiles: [" + tiles + "]}",
        "platform: {mesh: 2x2, capacity: {" + numbered("r%d: 1", InputLimits.RESOURCES + 1) + "}}",
        "platform: {mesh: 9x9, tile-capacity: {"
            + numbered("%1$d: {r%1$d: 1}", InputLimits.RESOURCES + 1)
            + "}}",
        "platform: {links: all, tiles: [" + numbered("%d", InputLimits.ALL_LINKED_TILES + 1) + "]}",
        "platform: {tiles: [a, " + "b".repeat(1 << 20) + "]}");
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("excesses")
  void excessIsRefusedByItsLimit(String text) {
    String message = refusal(text.getBytes(StandardCharsets.UTF_8));
    assertTrue(message.contains("the limit of") && message.length() < 200, message);
  }

  @ParameterizedTest
  @CsvSource({"1, only 1 allocator", "2, only 2 allocators", "3,", "4, even number", "5,"})
  void warnsOfAnEvenOrSmallNumberOfAllocators(int replicas, String words) {
    List<String> warnings = new ArrayList<>();
    SystemFile.parse(
        "s.yaml",
        PLAIN.replace("3", "" + replicas).getBytes(StandardCharsets.UTF_8),
        warnings::add);
    assertEquals(words == null ? 0 : 1, warnings.size());
    warnings.forEach(
        line -> assertTrue(line.startsWith("s.yaml:4: warning") && line.contains(words), line));
  }

  @Test
  void solvingIgnoresBadRunTimeValuesButNotUnknownKeys(@TempDir Path folder) throws IOException {
    List<String> warnings = new ArrayList<>();
    Path file = Files.writeString(folder.resolve("s.yaml"), PLAIN + "fan: {controller: absent}");
    assertEquals(3, SystemFile.readProblem(file, warnings::add).instances().size());
    assertTrue(warnings.get(0).contains("absent"), warnings.toString());

    Files.writeString(file, PLAIN + "timing: {hartbeat: 1s}");
    assertThrows(InputException.class, () -> SystemFile.readProblem(file, warnings::add));
  }

  @ParameterizedTest(name = "{index}")
  @ValueSource(strings = {ScenarioWriterTest.EVERY_KEY, SharedFileTest.EVERY_KEY})
  void noDamageGivesAnythingButAScenarioOrOneLineWithAPlace(String file) {
    byte[] good = file.getBytes(StandardCharsets.UTF_8);
    byte[] noise = "{}[],:-&*!|>'\"%#\\\t\n ?0919ex.~<\0é".getBytes(StandardCharsets.UTF_8);
    Random random = new Random(1);
    int refused = 0;
    // The longer file gets more rounds.
    int rounds = Integer.getInteger("retile.damage.rounds", good.length * 3 / 4);
    for (int round = 0; round < rounds; round++) {
      byte[] bytes =
          Arrays.copyOf(
              good, random.nextInt(8) == 0 ? 1 + random.nextInt(good.length) : good.length);
      for (int edits = 1 + random.nextInt(2); edits > 0; edits--) {
        bytes[random.nextInt(bytes.length)] = noise[random.nextInt(noise.length)];
      }
      try {
        String text = ScenarioWriter.toYaml(SystemFile.parse("s.yaml", bytes, warning -> {}));
        assertEquals(text, canonical(text));
      } catch (InputException e) {
        assertTrue(e.getMessage().matches("s\\.yaml:\\d+: \\P{Cntrl}+"), e.getMessage());
        refused++;
      }
    }
    assertTrue(refused > rounds * 2 / 3);
  }

  private static String numbered(String form, int count) {
    return IntStream.rangeClosed(1, count)
        .mapToObj(number -> String.format(Locale.ROOT, form, number))
        .collect(Collectors.joining(", "));
  }

  private static List<String> tiles(String text) {
    return SystemFile.parse("s.yaml", text).system().problem().platform().tiles();
  }

  private static String canonical(String text) {
    return ScenarioWriter.toYaml(SystemFile.parse("s.yaml", text));
  }

  private static String refusal(byte[] bytes) {
    return assertThrows(
            InputException.class, () -> SystemFile.parse("s.yaml", bytes, warning -> {}))
        .getMessage();
  }
}

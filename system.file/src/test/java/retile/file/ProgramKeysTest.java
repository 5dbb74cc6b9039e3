package retile.file;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import retile.api.model.Application;
import retile.api.model.Health;
import retile.api.model.Problem;
import retile.api.model.Program;
import retile.api.model.Supervision;
import retile.scenario.Scenario;

class ProgramKeysTest {
  private static final String HEAD =
      """
      platform: {mesh: 4x4}
      applications:
        - {name: allocator, replicas: 3, allocator: true, fenced: false}
        - {name: db}
        - name: x
      """;

  private final List<String> warnings = new ArrayList<>();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "8080",
        "1.10",
        "010",
        "0x1F",
        "1e3",
        "+1",
        "true",
        "No",
        "null",
        "~",
        "2001-01-01",
        "-v",
        "$HOME",
        "e\u0301"
      })
  void aBareWordArrivesAsWritten(String word) {
    Program program = programOf("command: [run, " + word + "]", "env:", "  A: " + word);
    assertEquals(List.of("run", word), program.command());
    assertEquals(Map.of("A", word), program.env());
  }

  @Test
  void emptyValuesAndSeveralLinesArriveAsWritten() {
    Program program =
        programOf(
            "command: |",
            "  echo 'a: b' # c",
            "",
            "  exit 1",
            "env:",
            "  A:",
            "  B: ''",
            "  C: \" \\e[0m\\r\\n\"");
    assertEquals(Program.shell("echo 'a: b' # c\n\nexit 1\n"), program.command());
    assertEquals(Map.of("A", "", "B", "", "C", " \u001b[0m\r\n"), program.env());
    assertEquals(List.of(), warnings);
  }

  @Test
  void aTabAfterAKeyLeavesTheTabsOfValuesAlone() {
    Program program =
        programOf(
            "env:\t{A: '\uD83D\uDE80:\tb'}\t", "command:\t|\t", "  cut -d-\t-f1\t", "grace:\t1s");
    assertEquals(Program.shell("cut -d-\t-f1\t\n"), program.command());
    assertEquals(Map.of("A", "\uD83D\uDE80:\tb"), program.env());
  }

  @Test
  void anyTextSurvivesWritingAndReading() {
    int[] letters =
        "\u0001\t\n\r\u001b\u007f\u0085\u00a0\u0301\u2028\ufeff\uffff\uD83D\uDE80\uDB40\uDC01 \"'\\#:,-[]{}&*!|>%@`~01.eny"
            .codePoints()
            .toArray();
    RandomGenerator random = new SplittableRandom(1);
    List<String> words = new ArrayList<>(List.of("run", "", "null", "~", "010", "1.10", "true"));
    Map<String, String> env = new LinkedHashMap<>(Map.of("null", "null", "NO", "", "_", "~"));
    for (int count = 0; count < 500; count++) {
      int[] word =
          random.ints(random.nextInt(6), 0, letters.length).map(at -> letters[at]).toArray();
      words.add(new String(word, 0, word.length));
      env.put("V" + count, words.get(words.size() - 1));
    }
    List<Application> applications =
        List.of(
            Application.named("x").program(new Program(words, env, Duration.ZERO, words)).build());
    String text = ScenarioWriter.toYaml(parse().system().problem().platform(), applications);
    assertEquals(
        applications.get(0).program(),
        SystemFile.parse("s.yaml", text).system().problem().applications().get(0).program());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "env: A=hunter2",
        "env: [A=hunter2]",
        "env: {A=hunter2}",
        "env: {A:hunter2}",
        "env: {A: x,2hunter2}",
        "env: {A: *hunter2}",
        "env: {A: !hunter2 }",
        "env: {A: !hunter2! b}",
        "env: {A: \"hunter2\\0\"}",
        "env: {A: [hunter2]}",
        "env: {RETILE_A: hunter2}",
        "A=hunter2: b"
      })
  void noErrorShowsAValueOfEnv(String line) {
    String message =
        assertThrows(InputException.class, () -> parse("command: a", line)).getMessage();
    assertTrue(message.startsWith("s.yaml:7: ") && !message.contains("hunter2"), message);
  }

  @Test
  void neitherJsonErrorsNorToStringShowAValueOfEnv() {
    String json = "{\"applications\": [{\"env\": {\"A\": hunter2}";
    assertEquals(
        "s.json:1: not valid JSON: env is malformed",
        assertThrows(InputException.class, () -> SystemFile.parse("s.json", json)).getMessage());
    assertFalse(programOf("command: a", "env: {A: hunter2}").toString().contains("hunter2"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      command: [python3 app.py] | grace: 1s       | 6: warning: the program's name in command has a space
      command: [/my tools/a]    | env: {A: x,y}   | 7: warning: entry 2 of env has no value
      command: a b              | standby: true   | 7: warning: with 1 replica, there is none to stand by
      """)
  void aLikelySlipGetsOneWarning(String first, String second, String warning) {
    parse(first, second);
    assertEquals(1, warnings.size(), warnings.toString());
    assertTrue(warnings.get(0).startsWith("s.yaml:" + warning), warnings.toString());
  }

  @ParameterizedTest
  @ValueSource(strings = {"db", "[db]", "[db, db]"})
  void afterTakesANameOrAList(String value) {
    assertEquals(
        Supervision.DEFAULT.withAfter(List.of("db")),
        applicationOf("after: " + value).supervision());
  }

  @Test
  void aLongChainOfAfterIsNoCycle() {
    StringBuilder text = new StringBuilder("platform: {mesh: 2x2}\napplications:\n");
    for (int link = 5_000; link > 0; link--) {
      text.append("- {name: a").append(link).append(", after: a").append(link - 1).append("}\n");
    }
    assertEquals(
        5_001,
        SystemFile.parse("s.yaml", text + "- {name: a0}").system().problem().applications().size());
    assertThrows(
        InputException.class,
        () -> SystemFile.parse("s.yaml", text + "- {name: a0, after: a5000}"));
  }

  @ParameterizedTest
  @CsvSource({"8080, localhost, 8080", "db.local:1, db.local, 1", "[::1]:65535, ::1, 65535"})
  void aTcpCheckTakesAPortWithOrWithoutAHost(String address, String host, int port) {
    assertEquals(
        Optional.of(Health.of(new Health.TcpProbe(host, port))),
        applicationOf("health: {tcp: '" + address + "'}").supervision().health());
  }

  @Test
  void aCopyKeepsTheProgramAndItsSupervision() {
    Application application = applicationOf("command: a", "fenced: true", "after: db");
    for (Application copy :
        List.of(application.withReplicas(2), application.copyNamed("y").build())) {
      assertEquals(application.program(), copy.program());
      assertEquals(application.supervision(), copy.supervision());
    }
    assertNotEquals(application, applicationOf("command: b", "fenced: true", "after: db"));
    assertNotEquals(application, applicationOf("command: a", "after: db"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"command: []", "after: x", "after: gone", "health: {tcp: 0}", "fenced: 2"})
  void toSolveABadValueIsOnlyAWarning(String line) {
    Problem problem = SystemFile.problem(Documents.parse("s.yaml", bytes(line)), warnings::add);
    assertEquals(3, problem.applications().size());
    assertEquals(1, warnings.size(), warnings.toString());
    assertTrue(warnings.get(0).endsWith("this command ignores that key)"), warnings.toString());
  }

  /** Also checks that the application is the same once written out, as apply sends it. */
  private Application applicationOf(String... lines) {
    Scenario scenario = parse(lines);
    List<Application> applications = scenario.system().problem().applications();
    assertEquals(
        applications,
        SystemFile.parse("again.yaml", ScenarioWriter.toYaml(scenario))
            .system()
            .problem()
            .applications());
    return applications.get(2);
  }

  private Program programOf(String... lines) {
    return applicationOf(lines).program().orElseThrow();
  }

  private Scenario parse(String... lines) {
    return SystemFile.parse("s.yaml", bytes(lines), warnings::add);
  }

  private static byte[] bytes(String... lines) {
    return (HEAD + Stream.of(lines).map(line -> "    " + line + "\n").collect(Collectors.joining()))
        .getBytes(StandardCharsets.UTF_8);
  }
}

package retile.cli.offline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.SequenceInputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import retile.file.ProblemLines;
import retile.solver.search.SearchSolver;

class CommandsTest {
  private static final String SYSTEM =
      """
      platform: {mesh: 2x3}
      applications:
        - {name: pair, grid: 1x2, oriented: true}
        - {name: voter, replicas: 3, allocator: true}
      faults: {tiles: [1], links: [[5, 6]]}
      cordoned: [4]
      previous: {pair: [1, 2], voter-1: [6]}
      """;
  private static final String LINE =
      "{\"platform\": {\"mesh\": \"1x2\"}, \"applications\": [{\"name\": \"caf\u00e9\"}]}";

  @TempDir Path folder;

  @Test
  void solveDrawsThePlanAndSaysWhatChanged() {
    CommandRun run = CommandRun.withInput(SYSTEM, "solve", "-");
    assertEquals(
        """
        +------------+   +------------+   +------------+
        | 1          |   | 2 (1)      |---| 3 (2)      |
        | <faulty>   |   | pair       |   | pair       |
        +------------+   +------------+   +------------+
                                |                |
        +------------+   +------------+   +------------+
        | 4          |---| 5          |-x-| 6          |
        | <cordoned> |   | voter-2    |   | voter-1    |
        +------------+   +------------+   +------------+
        x marks a cut link

        Started:
          voter-2  5

        Moved:
          pair  1, 2  ->  2, 3

        Dropped:
          voter-3  it needs 1 tile, and higher priorities hold 4 of the 4 usable: pair, voter-1, voter-2

        3 of 4 instances running, 2 moves, distance 17.
        Proven best (search, _ ms).
        """,
        run.out().replaceFirst("[\\d.]+ ms", "_ ms"));
    assertEquals("", run.err());
  }

  @Test
  void aSolveWithNoTimeStillGivesAValidPlan() throws IOException {
    Case large = Case.of("large").get(0);
    CommandRun run =
        CommandRun.withInput(large.json(), "solve", "-", "--json", "--time-limit", "0ms");
    assertEquals(false, run.json().get("optimal"));
    assertEquals(0, check(large.json(), run.out()).status());
  }

  @Test
  void checkTakesAResultOrABarePlacement() throws IOException {
    String result = CommandRun.withInput(SYSTEM, "solve", "-", "--json").out();
    assertEquals(
        "The plan is valid: 3 of 4 instances running, 2 moves, distance 17.\nDropped: voter-3\n",
        check(SYSTEM, result).out());
    assertEquals(
        Map.of(
            "valid",
            true,
            "dropped",
            List.of("pair", "voter-2", "voter-3"),
            "moves",
            1,
            "distance",
            6),
        check(SYSTEM, "voter-1: [2]", "--json").json());
  }

  @Test
  void checkScoresCrowdingAndKnowsTheRulesOfSharedTiles() throws IOException {
    String system =
        "platform: {mesh: 1x2, capacity: {cpu: 3}}\napplications: [{name: x, replicas: 2, grid: 1x3, needs: {cpu: 1}}]";
    String valid = "{x-1: [1, 1, 1], x-2: [2, 2, 2]}";

    assertEquals(
        "The plan is valid: 2 of 2 instances running, 0 moves, distance 0, crowding 6.\n",
        check(system, valid).out());
    assertEquals(6, check(system, valid, "--json").json().get("crowding"));
    CommandRun run = check(system, "{x-1: [1, 1, 1], x-2: [1, 2, 2]}");
    assertEquals(1, run.status());
    assertEquals(
        """
        The plan is invalid:
          rule 7 (apart)     x-2 shares tile "1" with x-1, another replica
          rule 6 (capacity)  x-2 is on tile "1", whose nodes need 4 cpu where it has 3
        """,
        run.out());
  }

  @Test
  void checkNamesTheBrokenRule() throws IOException {
    CommandRun run = check(SYSTEM, "pair: [3, 2]");
    assertEquals(1, run.status());
    assertTrue(run.out().contains("rule 4 (orientation)") && run.out().contains("pair"), run.out());
    Map<String, Object> verdict = check(SYSTEM, "ghost: [3]", "--json").json();
    assertEquals("whole", Case.objects(verdict.get("violations")).get(0).get("name"));
    assertEquals(2, check(SYSTEM, "pair: 3").status());
  }

  @Test
  void aBadLineOfABatchSpoilsNoOther() {
    String deep = "[".repeat(100_000);
    String huge = " ".repeat(5 << 20) + LINE;
    String input =
        String.join("\r\n", LINE, "{", "null", "[]", deep, huge, "\u0081", LINE + LINE, LINE);
    CommandRun run =
        CommandRun.withInput(input.getBytes(StandardCharsets.ISO_8859_1), "solve", "--batch");

    List<Map<String, Object>> answers = run.out().lines().map(Case::object).toList();
    assertEquals(9, answers.size());
    for (int line = 2; line <= 8; line++) {
      assertTrue(answers.get(line - 1).get("error").toString().startsWith("stdin:" + line + ": "));
    }
    assertEquals(Map.of("caf\u00e9", List.of("1")), answers.get(8).get("placement"));
    assertEquals(new CommandRun(0, run.out(), ""), run);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void aBatchMayHaveAByteOrderMarkAndBlankLines(String charset) {
    byte[] input =
        ("\uFEFF" + LINE + "\r \r\n\n" + LINE + "\n\n").getBytes(Charset.forName(charset));
    assertEquals(
        Collections.nCopies(2, Map.of("caf\u00e9", List.of("1"))),
        CommandRun.withInput(input, "solve", "--batch")
            .out()
            .lines()
            .map(line -> Case.object(line).get("placement"))
            .toList());
  }

  @Test
  void aBatchAnswersBeforeItReadsOn() throws IOException {
    ByteArrayOutputStream flushed = new ByteArrayOutputStream();
    AtomicReference<String> seenAtNextRead = new AtomicReference<>();
    InputStream waiting =
        new InputStream() {
          @Override
          public int read() {
            seenAtNextRead.compareAndSet(null, flushed.toString(StandardCharsets.UTF_8));
            return -1;
          }
        };
    InputStream first = new ByteArrayInputStream((LINE + "\n").getBytes(StandardCharsets.UTF_8));
    ProblemLines lines = new ProblemLines("stdin", new SequenceInputStream(first, waiting));

    Batch.run(
        lines,
        new SearchSolver(),
        Duration.ofMinutes(1),
        new PrintWriter(flushed, false, StandardCharsets.UTF_8));

    assertTrue(seenAtNextRead.get().matches("\\{\"placement\".*}\n"), seenAtNextRead.get());
  }

  @Test
  void namesCannotSteerATerminal() {
    String system =
        "platform: {tiles: [\"\\e[2J\", b], links: [[\"\\e[2J\", b]]}\n"
            + "applications: [{name: \"x\\ny\", replicas: 3}]";
    for (String command : List.of("solve", "analyze")) {
      String out = CommandRun.withInput(system, command, "-").out();
      assertTrue(out.contains("x\\u000ay-3") && !out.contains("\u001b"), out);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          slove                          | retile solve
          solve                          | give a FILE
          solve missing.yaml             | missing.yaml: no such file
          solve .                        | a folder
          solve - --batch                | reads standard input
          solve - --solver serch         | did you mean "search"
          solve - --time-limit 10        | with its unit
          solve -                        | stdin:1: the input is empty
          check -                        | PLAN
          analyze - --faults -1          | at least 0
          export - --format mps          | must be lp
          """)
  void badUsageExitsWithTwoAndItsCause(String line, String cause) {
    CommandRun run = CommandRun.of(line.split(" "));
    assertEquals(new CommandRun(2, "", run.err()), run);
    assertTrue(run.err().contains(cause) && !run.err().contains("Exception"), run.err());
  }

  private CommandRun check(String system, String plan, String... options) throws IOException {
    Path file = Files.writeString(folder.resolve("system.yaml"), system);
    List<String> args = new ArrayList<>(List.of("check", file.toString(), "-"));
    args.addAll(List.of(options));
    return CommandRun.withInput(plan, args.toArray(String[]::new));
  }
}

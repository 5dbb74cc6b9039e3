package retile.cli.simulate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import retile.cli.Main;

class TraceTest {
  private static final Path TRACES = Path.of("../tile.runtime/src/test/traces");
  private static final String OPTIONS = "# options: ";
  private static final Pattern START =
      Pattern.compile("\\{\"t\":(-?\\d+),\"tile\":\"[^\"]+\",\"event\":\"([a-z-]+)\".*}");
  private static final String FAULTS =
      """
      platform: {mesh: 2x3}
      applications:
        - {name: controller, replicas: 3, component: fan.controller}
        - {name: allocator, replicas: 3, allocator: true}
      fan: {controller: controller}
      events:
        - {at: 0s, network: {loss: 0.05, duplicate: 0.1, delay: 10ms}}
        - {at: 100ms, crash: [1], state: lost}
        - {at: 500ms, corrupt: [allocator-1], cut: [[5, 6]]}
        - {at: 1200ms, recover: [1, 2, 3, 4, 5, 6], mend: [[5, 6]]}
      until: 2500ms
      """;

  @TempDir Path folder;

  private record Printed(int status, List<String> lines, String err) {}

  /** With {@code -Dtraces.update} it writes the transcripts instead; see the README beside them. */
  @ParameterizedTest
  @ValueSource(strings = {"first-plan", "crash", "lost-ballot"})
  void aScenarioGivesItsTranscript(String name) throws IOException {
    Path scenario = TRACES.resolve(name + ".yaml");
    String options =
        Files.readAllLines(scenario).stream()
            .filter(line -> line.startsWith(OPTIONS))
            .findFirst()
            .orElseThrow()
            .substring(OPTIONS.length());
    Printed printed = simulate(scenario, options);
    assertEquals(0, printed.status(), printed.err());
    Path transcript = TRACES.resolve(name + ".txt");
    if (Boolean.getBoolean("traces.update")) {
      Files.writeString(transcript, String.join("\n", printed.lines()) + "\n");
    }
    assertEquals(
        String.join("\n", Files.readAllLines(transcript)), String.join("\n", printed.lines()));
    assertTrue(printed.lines().size() <= 80, "a transcript must stay short enough to read");
  }

  @Test
  void aTraceIsInOrderAndChangesNoEvent() throws IOException {
    List<String> events = new ArrayList<>();
    long last = Long.MIN_VALUE;
    for (String line : simulate(FAULTS, "--json --trace").lines()) {
      Matcher start = START.matcher(line);
      assertTrue(start.matches() && Long.parseLong(start.group(1)) >= last, line);
      last = Long.parseLong(start.group(1));
      if (!Set.of("message", "decision").contains(start.group(2))) {
        // Without a trace, all that comes before the first plan is at time 0.
        events.add(line.replaceFirst("^\\{\"t\":-\\d+", "{\"t\":0"));
      }
    }
    assertEquals(simulate(FAULTS, "--json").lines(), events);
  }

  @Test
  void itTellsWhatBecameOfMessagesAndWhyTilesCameAndWent() throws IOException {
    String trace = String.join("\n", simulate(FAULTS, "--trace").lines());
    for (String part :
        List.of(
            "lost: dropped by the network",
            "lost: cut off",
            "lost: 1 is down",
            "arrives twice",
            "[relayed ",
            "holds link 5-6 for faulty",
            "readmits link 5-6",
            "asks to be blamed",
            "blames tile",
            "does not adopt plan",
            "readmits tile 1")) {
      assertTrue(trace.contains(part), part);
    }
  }

  @Test
  void narrowingOnlyLeavesLinesOut() throws IOException {
    List<String> all = simulate(FAULTS, "--json --trace").lines();
    List<String> some =
        simulate(FAULTS, "--json --trace --tiles 2,fan --from -2ms --to 0.05s").lines();
    Pattern named =
        Pattern.compile(
            "(\"tile\":|\"to\":|\"path\":\\[)\"(2|fan)\"|\"(2|fan)\"],\"fate\"|\"event\":\"network\"");
    assertEquals(
        all.stream()
            .filter(line -> named.matcher(line).find() && timeOf(line) >= -2 && timeOf(line) <= 50)
            .toList(),
        some);
    assertEquals(-2, timeOf(some.get(0)));
  }

  @Test
  void aNameStaysOnItsLine() throws IOException {
    List<String> lines =
        simulate(
                "platform: {mesh: 1x2}\napplications: [{name: \"a\\nb\\e[2J\"}]\nuntil: 5ms",
                "--trace")
            .lines();
    assertTrue(
        lines.stream().anyMatch(line -> line.contains("starts a" + "\\" + "u000ab")),
        lines::toString);
    assertTrue(lines.stream().allMatch(line -> line.chars().allMatch(letter -> letter >= ' ')));
  }

  @Test
  void withNoFirstPlanTheTraceSaysWhy() throws IOException {
    List<String> lines =
        simulate(
                "platform: {mesh: 1x3}\napplications: [{name: a}]\nfaults: {tiles: [1, 2]}",
                "--trace --no-heartbeats")
            .lines();
    assertTrue(
        lines.stream().anyMatch(line -> line.matches(" *-.*not in contact with a quorum.*")));
    assertTrue(lines.stream().anyMatch(line -> line.matches(" *0.000s .*no first plan came.*")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--trace --tiles 1,9 | there is no tile \"9\"; the system has 1, 2, 3, 4, 5, 6, fan",
        "--trace --tiles , | --tiles names no tile",
        "--trace --from 1s --to -5ms | --to -5ms is before --from 1s",
        "--trace --from 5 | must be a duration with its unit",
        "--tiles 1 | --tiles narrows a trace, so it needs --trace",
        "--to 1s | --to narrows a trace",
        "--no-heartbeats | --no-heartbeats narrows a trace",
        "--trace --chaos 1 | --trace cannot be used with --chaos"
      })
  void badUsageIsExplained(String options, String message) throws IOException {
    Printed printed = simulate(FAULTS, options);
    assertEquals(2, printed.status());
    assertEquals(List.of(), printed.lines());
    assertTrue(printed.err().contains(message), printed.err());
  }

  private static long timeOf(String line) {
    return Long.parseLong(START.matcher(line).replaceFirst("$1"));
  }

  private Printed simulate(String yaml, String options) throws IOException {
    return simulate(Files.writeString(folder.resolve("s.yaml"), yaml), options);
  }

  private static Printed simulate(Path file, String options) {
    String[] args =
        Stream.concat(Stream.of("simulate", file.toString()), Stream.of(options.split(" ")))
            .toArray(String[]::new);
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status = Main.run(new PrintWriter(out), new PrintWriter(err), args);
    return new Printed(status, out.toString().lines().toList(), err.toString());
  }
}

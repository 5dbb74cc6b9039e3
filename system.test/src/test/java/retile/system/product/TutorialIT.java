package retile.system.product;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import retile.cluster.folder.FreePorts;

/**
 * Follows the tutorial as its reader does: on the package, in one shell, typing at the demo. A
 * {@code console} command is repeated until it prints what is shown, where a line of three dots
 * stands for any lines. Only the ports and the timing are changed, for a machine that is busy.
 */
@EnabledOnOs(OS.LINUX)
class TutorialIT {
  static final Path PAGE = BuildOutput.CHECKOUT.resolve("docs/tutorial.md");

  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final String TIMING = "timing: {heartbeat: 100ms, timeout: 1s, start-up: 60s}";
  private static final Pattern TYPED = Pattern.compile("(?m)^retile> (.*)");
  private static final Pattern COUNT = Pattern.compile("\\b(pi\\d) .*count (\\d+)\n");
  private static final String DONE = "-- the shell is idle --\n";
  private static final String FAILED = "-- a command has failed --";

  @TempDir Path folder;
  private Process shell;
  private Path screen;
  private int read;

  @AfterEach
  void closeShell() {
    if (shell != null) {
      List<ProcessHandle> all =
          Stream.concat(shell.descendants(), Stream.of(shell.toHandle())).toList();
      all.forEach(ProcessHandle::destroyForcibly);
      shell.onExit().join();
    }
  }

  @Test
  void theCountGoesOnInTheDemoAndInACluster() throws Exception {
    Bash.assumeInstalled("python3");
    openShell();
    for (Iterator<ManualPage.Block> blocks = ManualPage.of(PAGE).blocks().iterator();
        blocks.hasNext(); ) {
      ManualPage.Block block = blocks.next();
      if (!block.runs()) {
        continue;
      }
      switch (block.language()) {
        case "yaml" -> assertShown(block, "hello/system.yaml");
        case "python" -> assertShown(block, "hello/programs/counter.py");
        case "console" -> block.steps().forEach(this::repeatUntilShown);
        default -> {
          assertEquals("sh", block.language());
          if (block.text().startsWith("retile demo")) {
            playDemo(block.text(), blocks.next().text());
          } else {
            runBlock(block.text());
          }
        }
      }
    }
  }

  private void openShell() throws IOException, InterruptedException {
    Path top = BuildOutput.unpack(folder.resolve("my tools"));
    screen = folder.resolve("screen");
    ProcessBuilder builder =
        Bash.builder(folder, List.of("bash"))
            .redirectErrorStream(true)
            .redirectOutput(screen.toFile());
    builder.environment().merge("PATH", top + "/bin", (path, own) -> own + ":" + path);
    shell = builder.start();
    type("trap 'echo " + FAILED + "' ERR");
  }

  private void assertShown(ManualPage.Block block, String file) throws IOException {
    assertTrue(
        Files.readString(folder.resolve(file)).endsWith(block.text()),
        file + " is not as the tutorial shows it");
  }

  private void runBlock(String commands) throws IOException {
    String output = run(commands.replace("--local", "--local --base-port " + FreePorts.find(3)));
    assertFalse(output.contains(FAILED), commands + output);
    if (commands.contains("retile new")) {
      run("sed -i '1i " + TIMING + "' system.yaml");
    }
  }

  private void playDemo(String command, String transcript) throws IOException {
    begin(command);
    awaitScreen(text -> text.contains("Ready.") && counts(text).size() >= 2);
    for (MatchResult typed : TYPED.matcher(transcript).results().toList()) {
      if (typed.group(1).equals("exit")) {
        awaitScreen(
            text -> counts(text).stream().map(count -> count.group(1)).distinct().count() > 1);
      }
      type(typed.group(1));
    }
    String output = finish();
    assertFalse(output.contains(FAILED), output);
    assertCountGoesOn(output);
  }

  private void repeatUntilShown(MatchResult step) {
    String shown =
        step.group(2)
            .lines()
            .map(
                line ->
                    line.equals("...")
                        ? "(?s:.*\n)?"
                        : Pattern.quote(line).replace("...", "\\E.*\\Q") + "\n")
            .collect(Collectors.joining());
    await()
        .atMost(PATIENCE)
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .untilAsserted(
            () -> {
              String output = run(step.group(1));
              assertTrue(
                  output.matches(shown) && !output.contains(FAILED),
                  step.group(1) + " printed\n" + output);
              // A kill can lose the newest line of a log, so one before it must be there.
              assertFalse(step.group(1).contains("--tail") && output.contains("count 1\n"), output);
              if (step.group(1).contains("logs") && !step.group(1).contains("--tail")) {
                assertCountGoesOn(output);
              }
            });
  }

  /**
   * The next tile begins above 1, and with no gap. A count that was saved but not logged, or the
   * reverse, may be off by one.
   */
  private static void assertCountGoesOn(String output) {
    List<MatchResult> counts = counts(output);
    int moved =
        IntStream.range(1, counts.size())
            .filter(at -> !counts.get(at).group(1).equals(counts.get(0).group(1)))
            .findFirst()
            .orElseThrow(() -> new AssertionError("it has not moved\n" + output));
    int before = Integer.parseInt(counts.get(moved - 1).group(2));
    int after = Integer.parseInt(counts.get(moved).group(2));
    assertTrue(after > 1 && after >= before && after <= before + 2, output);
  }

  private static List<MatchResult> counts(String text) {
    return COUNT.matcher(text).results().toList();
  }

  private String run(String commands) throws IOException {
    begin(commands);
    return finish();
  }

  /** The braces make the shell read all of it first, so what is typed next goes to the command. */
  private void begin(String commands) throws IOException {
    type("{\n" + commands + "\n}; printf %s '" + DONE + "'");
  }

  private String finish() throws IOException {
    awaitScreen(text -> text.contains(DONE));
    String output = unread().substring(0, unread().indexOf(DONE));
    read += output.length() + DONE.length();
    // The shell reports a killed job whenever it next waits for a command.
    return output.replaceAll("(?m)^bash: .* Killed .*\n", "");
  }

  private void type(String line) throws IOException {
    shell.getOutputStream().write((line + "\n").getBytes(StandardCharsets.UTF_8));
    shell.getOutputStream().flush();
  }

  private void awaitScreen(Predicate<String> shows) {
    await()
        .atMost(PATIENCE)
        .pollInterval(Duration.ofMillis(20))
        .untilAsserted(
            () -> {
              String text = unread();
              assertTrue(shows.test(text), text);
            });
  }

  private String unread() throws IOException {
    return new String(Files.readAllBytes(screen), StandardCharsets.UTF_8).substring(read);
  }
}

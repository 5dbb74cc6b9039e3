package retile.system.product;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import retile.file.SystemFile;

/**
 * Runs what README.md and the pages under docs show, on the package. Each page has a folder with
 * the examples and the archive, and its blocks run there in order.
 *
 * <ul>
 *   <li>An {@code sh} block must succeed. A line that runs Maven on Retile itself, without {@code
 *       -f}, is left out: this is that build.
 *   <li>A {@code console} block must print what it shows. Three dots stand for any text in a line.
 *   <li>A block whose fence names a file, as in {@code yaml system.yaml}, is saved as that file.
 *   <li>A block that cannot run here follows a line {@code <!-- not run: REASON -->}. Its commands
 *       and options must still exist.
 * </ul>
 */
@DisabledOnOs(OS.WINDOWS)
class ManualIT {
  private static final String PAGES = "retile.system.product.ManualPage#all";
  private static final Pattern CALL =
      Pattern.compile("(?<![\\w-])(?<!-u )retile ([a-z][a-z-]*)([^|;&#\n]*)");
  private static final Pattern OPTION = Pattern.compile("(?<= )--[a-z-]+");

  /** Pages run side by side, but one that starts a cluster or crashes a demo's tile runs alone. */
  private static final Pattern TIMED =
      Pattern.compile("(?m)^[^#\n]*(retile node |crash.*retile demo|^crash )");

  private static final ReadWriteLock CORES = new ReentrantReadWriteLock();

  @TempDir static Path unpacked;
  private static Path top;

  @BeforeAll
  static void unpack() throws Exception {
    top = BuildOutput.unpack(unpacked.resolve("my tools"));
  }

  @Execution(ExecutionMode.CONCURRENT)
  @ParameterizedTest
  @MethodSource(PAGES)
  void itsCommandsRun(ManualPage page, @TempDir Path folder) throws Exception {
    boolean timed =
        page.blocks().stream()
            .anyMatch(block -> block.runs() && TIMED.matcher(block.text()).find());
    Lock lock = timed ? CORES.writeLock() : CORES.readLock();
    lock.lock();
    try {
      runBlocks(page, folder);
    } finally {
      lock.unlock();
    }
  }

  private static void runBlocks(ManualPage page, Path folder) throws Exception {
    assumeFalse(page.path().equals(TutorialIT.PAGE), "TutorialIT follows it in one shell");
    Path standIn = Path.of("src/test/resources/manual/retile").toAbsolutePath();
    Bash.run(
            folder,
            "cp -Rp \"$1/examples\" \"$1/api\"  \"$2\" \"$3\" .",
            top,
            standIn,
            BuildOutput.ARCHIVE)
        .done();
    for (ManualPage.Block block : page.blocks()) {
      if (!block.file().isEmpty()) {
        Files.writeString(folder.resolve(block.file()), block.text());
      } else if (block.runs() && block.language().equals("sh")) {
        run(folder, block.text().replaceAll("(?m)^mvn (?!.*-f )(.*\\\\\n)*.*", "")).done();
      } else if (block.runs() && block.language().equals("console")) {
        assertTrue(block.text().startsWith("$ "), block.text());
        for (MatchResult step : block.steps()) {
          Bash run = run(folder, step.group(1));
          String shown = Pattern.quote(step.group(2)).replace("...", "\\E.*\\Q");
          assertTrue(
              run.out().matches(shown), step.group(1) + " printed\n" + run.out() + run.err());
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource(PAGES)
  void itsCommandsAndOptionsExist(ManualPage page) {
    for (ManualPage.Block block : page.blocks()) {
      assertTrue(
          !List.of("", "bash", "shell", "zsh").contains(block.language()),
          "mark it sh or text:\n" + block.text());
      if (List.of("sh", "console").contains(block.language())) {
        String commands =
            block.language().equals("sh")
                ? block.text()
                : block.text().replaceAll("(?m)^[^$].*", "");
        for (MatchResult call :
            CALL.matcher(commands.replaceAll("(^|\\s)#.*", "")).results().toList()) {
          assertTrue(HelpIT.commands().contains(call.group(1)), call.group());
          String help = HelpIT.retile(call.group(1), "--help");
          OPTION
              .matcher(call.group(2))
              .results()
              .forEach(
                  option ->
                      assertTrue(
                          help.matches("(?s).* " + option.group() + "[\\s=\\[].*"), call.group()));
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource(PAGES)
  void itsSystemFilesAreReadWithoutWarnings(ManualPage page) {
    List<String> warnings = new ArrayList<>();
    for (ManualPage.Block block : page.blocks()) {
      if (block.language().equals("yaml")
          && block.text().lines().anyMatch(line -> line.startsWith("platform:"))) {
        SystemFile.parse(
            page.toString(), block.text().getBytes(StandardCharsets.UTF_8), warnings::add);
      }
    }
    assertEquals(List.of(), warnings);
  }

  @ParameterizedTest
  @MethodSource(PAGES)
  void itsLinksResolve(ManualPage page) throws IOException {
    for (String link : page.links()) {
      String[] parts = link.split("#");
      Path target = parts[0].isEmpty() ? page.path() : page.path().resolveSibling(parts[0]);
      assertTrue(Files.exists(target), page + ": " + link);
      assertTrue(
          parts.length == 1 || ManualPage.of(target).anchors().contains(parts[1]),
          page + ": " + link);
    }
  }

  @Test
  void aPagesPartsAreFound() {
    ManualPage page =
        new ManualPage(
            Path.of("page.md"),
            """
        ## The `fan`, again
        [a](b.md#c) [far](https://example.org) ![d](e.png)

        1. Then:
           ```yaml s.yaml
           # [f](g)
           ```

        <!-- not run: needs a Pi -->
        ```sh
        true
        ```
        """);
    assertEquals(List.of("the-fan-again"), page.anchors());
    assertEquals(List.of("b.md#c", "e.png"), page.links());
    assertEquals(
        List.of(
            new ManualPage.Block("yaml", "s.yaml", "# [f](g)\n", true),
            new ManualPage.Block("sh", "", "true\n", false)),
        page.blocks());
  }

  private static Bash run(Path folder, String commands) throws IOException, InterruptedException {
    return Bash.run(folder, "export PACKAGE=$1 PATH=$PWD:$PATH\n" + commands, top);
  }
}

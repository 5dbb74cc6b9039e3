package retile.tile.agreement;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks src/test/spin/agreement.pml with SPIN. Without SPIN it is skipped, except in CI. */
class SpinModelIT {
  @TempDir Path folder;

  @BeforeEach
  void needsSpin() {
    boolean installed =
        Stream.of(System.getenv("PATH").split(File.pathSeparator))
            .anyMatch(directory -> Files.isExecutable(Path.of(directory, "spin")));
    assumeTrue(installed || "true".equals(System.getenv("CI")), "spin is not installed");
  }

  @ParameterizedTest(name = "{0} tiles, {1} ballots, from {2} allocators")
  @CsvSource({"4, 2, 1", "3, 3, 3"})
  void noEpochHasTwoPlans(int tiles, int ballots, int fewest) throws Exception {
    String report = check("-DTILES=" + tiles, "-DBALLOTS=" + ballots, "-DFEWEST=" + fewest);

    assertTrue(report.contains("errors: 0"), report);
    assertFalse(report.contains("too small") || report.contains("not completed"), report);
  }

  @ParameterizedTest
  @ValueSource(strings = {"-DNO_PROMISE_RULE", "-DANY_HALF"})
  void aBrokenRuleForks(String broken) throws Exception {
    String report = check("-DTILES=4", "-DBALLOTS=2", "-DFEWEST=1", broken);

    assertTrue(report.contains("assertion violated ((committed==0)||(committed=="), report);
  }

  private String check(String... defines) throws IOException, InterruptedException {
    Files.copy(Path.of("src/test/spin/agreement.pml"), folder.resolve("agreement.pml"));
    run(
        Stream.of(List.of("spin", "-a"), List.of(defines), List.of("agreement.pml"))
            .flatMap(List::stream)
            .toList());
    run(List.of("cc", "-w", "-O2", "-DSAFETY", "-DNOREDUCE", "-o", "pan", "pan.c"));
    // -E: a state in which nobody can move is no error, since the model has a last ballot.
    return run(List.of(folder.resolve("pan").toString(), "-E", "-n", "-w23"));
  }

  private String run(List<String> command) throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertEquals(0, process.waitFor(), output);
    return output;
  }
}

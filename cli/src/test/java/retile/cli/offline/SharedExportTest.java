package retile.cli.offline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import retile.allocation.PlanAllocation;
import retile.api.allocation.Score;
import retile.api.model.Problem;
import retile.api.solver.Budget;
import retile.file.SystemFile;
import retile.solver.search.SearchSolver;

/** Corners of the model for shared tiles. {@link SharedExportIT} solves many more. */
class SharedExportTest {
  @TempDir Path folder;

  @Test
  void theExampleThatLosesATileGetsTheBestScore() throws Exception {
    String system =
        Files.readString(Path.of("../examples/three-pis.yaml"))
            + "faults: {tiles: [pi3]}\nprevious: {mapping: [pi3], control-1: [pi2]}";
    Problem problem = SystemFile.parse("system.yaml", system).system().problem();

    assertEquals(
        new PlanAllocation()
            .solve(problem, new SearchSolver(), Budget.of(Duration.ofMinutes(5)))
            .score(),
        scoreOf(system));
  }

  @Test
  void anOrientedGridDoesNotWrapOntoItself() throws Exception {
    assertEquals(
        List.of("x"),
        scoreOf(
                "platform: {torus: 1x3, capacity: 9}\napplications: [{name: x, grid: 1x4, oriented: true}]")
            .dropped());
  }

  @Test
  void aModelWithNoRegionIsStillReadable() throws Exception {
    assertEquals(
        List.of("x"),
        scoreOf(
                "platform: {mesh: 1x2, capacity: 2}\nfaults: {tiles: [1, 2]}\napplications: [{name: x, allocator: true, exclusive: true, grid: 1x2}]")
            .dropped());
  }

  @Test
  void warnsOfFineAmountsAndKeepsTheirNameAsText() {
    String system =
        "platform: {mesh: 1x2, capacity: {\"a\\nEnd\": 9000}}\napplications: [{name: x, needs: {\"a\\nEnd\": 4000.001}}, {name: y, needs: {\"a\\nEnd\": 5000}}]";
    CommandRun run = CommandRun.withInput(system, "export", "-");

    assertTrue(run.err().contains("the needs of a\\u000aEnd are finer than"), run.err());
    assertEquals(1, run.out().lines().filter(line -> line.startsWith("End")).count());
  }

  private Score scoreOf(String system) throws IOException, InterruptedException {
    return GlpkAnswer.scoreOf(system, folder);
  }
}

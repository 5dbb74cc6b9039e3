package retile.cli.offline;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import retile.allocation.PlanAllocation;
import retile.api.model.Problem;
import retile.api.model.SystemSpec;
import retile.api.model.Timing;
import retile.api.solver.Budget;
import retile.file.ScenarioWriter;
import retile.render.text.JsonOutput;
import retile.scenario.Scenario;
import retile.solver.search.SearchSolver;

/** GLPK's answer to the model of shared tiles is a valid plan with the best score. */
class SharedExportIT {
  @TempDir Path folder;

  @Test
  void onTheKnownCases() throws Exception {
    for (Case known : Case.of("sharing")) {
      Map<String, Object> best = new HashMap<>(known.best());
      best.remove("placement");
      assertEquals(
          best,
          Case.object(JsonOutput.of(JsonOutput.fields(GlpkAnswer.scoreOf(known.json(), folder)))),
          known.id());
    }
  }

  @Test
  void onRandomProblemsWithEveryRule() throws Exception {
    for (int seed = 0; seed < 200; seed++) {
      Problem problem = ScarceProblems.of(seed);
      SystemSpec system = new SystemSpec(problem, Timing.DEFAULT, true, Optional.empty());
      String text =
          ScenarioWriter.toYaml(
              new Scenario(system, List.of(), Optional.empty(), Optional.empty()));
      assertEquals(
          new PlanAllocation()
              .solve(problem, new SearchSolver(), Budget.of(Duration.ofMinutes(5)))
              .score(),
          GlpkAnswer.scoreOf(text, folder),
          "seed " + seed);
    }
  }
}

package retile.cli.offline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import retile.file.ScenarioWriter;
import retile.file.SystemFile;

/** Runs on the built jars, which are where Choco and ojAlgo are embedded. */
class CasesIT {
  @ParameterizedTest
  @CsvSource({
    "search, small",
    "search, corners",
    "search, scale",
    "search, sharing",
    "search, fleets",
    "choco, small",
    "choco, corners",
    "choco, scale",
    "choco, sharing",
    "choco, fleets",
    "ojalgo, small",
    "ojalgo, corners",
    "ojalgo, scale",
    "ojalgo, sharing",
    "ojalgo, fleets"
  })
  void eachSolverProvesTheKnownBestPlan(String solver, String set) {
    List<Case> cases = Case.of(set).stream().filter(each -> !each.best().isEmpty()).toList();
    assertFalse(cases.isEmpty());
    List<Map<String, Object>> results = solveAll(solver, cases);
    for (int line = 0; line < cases.size(); line++) {
      Case expected = cases.get(line);
      Map<String, Object> result = results.get(line);
      assertEquals(true, result.get("optimal"), expected.id() + " " + result);
      assertEquals(solver, result.get("solver"));
      result.keySet().retainAll(List.of("placement", "dropped", "moves", "distance", "crowding"));
      assertEquals(expected.best(), result, expected.id());
    }
  }

  @Test
  void searchProvesTheLargeRepairs() {
    for (Map<String, Object> result : solveAll("search", Case.of("large"))) {
      assertEquals(true, result.get("optimal"));
    }
  }

  @Test
  void everyProblemSurvivesTheWriter() {
    for (Case known : Case.of("small", "corners", "sharing")) {
      String yaml = ScenarioWriter.toYaml(SystemFile.parse(known.id(), known.json()));
      Map<String, Object> result = CommandRun.withInput(yaml, "solve", "-", "--json").json();
      assertEquals(known.best().get("placement"), result.get("placement"), known.id());
    }
  }

  private static List<Map<String, Object>> solveAll(String solver, List<Case> cases) {
    String input = cases.stream().map(Case::json).collect(Collectors.joining("\n"));
    CommandRun run =
        CommandRun.withInput(input, "solve", "--batch", "--solver", solver, "--time-limit", "2min");
    assertEquals(cases.size(), run.out().lines().count(), run.err());
    return run.out().lines().map(Case::object).toList();
  }
}

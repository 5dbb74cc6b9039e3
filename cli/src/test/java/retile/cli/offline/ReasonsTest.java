package retile.cli.offline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import retile.allocation.PlanAllocation;
import retile.allocation.explain.DropExplainer;
import retile.allocation.explain.Reason;
import retile.allocation.kit.Enumeration;
import retile.allocation.kit.RandomProblems;
import retile.api.allocation.Allocation;
import retile.api.allocation.Result;
import retile.api.allocation.Score;
import retile.api.model.Application;
import retile.api.model.Instance;
import retile.api.model.Plan;
import retile.api.model.Problem;
import retile.api.solver.Budget;
import retile.api.solver.Solver;
import retile.file.SystemFile;
import retile.solver.search.SearchSolver;

class ReasonsTest {
  private static final Allocation ALLOCATION = new PlanAllocation();
  private static final Solver SOLVER = new SearchSolver();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          tiles: [a, b]                                | {name: x}                                     | no-region     | no two healthy tiles    | []
          mesh: 2x2                                    | {name: x, grid: 3x3}                          | too-few-tiles | needs 9 tiles           | []
          mesh: 2x2                                    | {name: h, grid: 1x3}, {name: x, grid: 1x2}    | too-few-tiles | hold 3 of the 4         | [h]
          mesh: 1x4                                    | {name: x, grid: 2x1, oriented: true}          | shape         | if not oriented         | []
          mesh: 1x5                                    | {name: x, grid: 2x2, only: [1, 2, 3, 4]}      | shape         | its 2x2 grid            | []
          mesh: 2x2, tile-types: {io: [1]}             | {name: x, grid: 1x2, node-types: {io: [1, 2]}} | types        | 2 tiles of type io      | []
          mesh: 2x2, link-types: {fast: []}            | {name: x, nodes: [a, b], links: [[a, b, fast]], only: [1, 2]} | types | (fast)         | []
          mesh: 2x2                                    | {name: x, only: []}                           | only          | has 0 usable            | []
          mesh: 2x2                                    | {name: x, grid: 1x2, only: [1, 4]}            | only          | holds no place          | []
          mesh: 2x3, zones: {l: [1, 2, 4], r: [3, 5, 6]} | {name: h}, {name: x, replicas: 3, spread: true} | zones     | separate zones          | [x-1, x-2]
          mesh: 3x3                                    | {name: g}, {name: h, only: [5]}, {name: i}, {name: x, grid: 2x2} | priority | in the way | [h]
          """)
  void namesTheObstacle(
      String platform, String applications, String cause, String words, String blockers) {
    String system = "platform: {%s}\napplications: [%s]".formatted(platform, applications);
    List<Reason> reasons = explain(SystemFile.parse("system.yaml", system).system().problem());

    assertEquals(1, reasons.size());
    assertEquals(cause, reasons.get(0).cause().label());
    assertTrue(reasons.get(0).detail().contains(words), reasons.toString());
    assertEquals(blockers, reasons.get(0).blockers().toString());
  }

  @Test
  void blockersAreEnoughAndNoneIsSpare() {
    int narrowed = 0;
    for (int seed = 0; seed < 300; seed++) {
      // Without a previous plan, leaving instances out cannot move the region.
      Problem problem = RandomProblems.small(seed).withPrevious(Plan.EMPTY);
      List<Reason> reasons = explain(problem);
      assertEquals(
          new Enumeration(problem).score().dropped(),
          reasons.stream().map(Reason::instance).toList());
      for (Reason reason : reasons) {
        List<String> all = new ArrayList<>(reason.blockers());
        all.add(reason.instance());
        assertFalse(runTogether(problem, all), "seed " + seed + ": " + reason);
        if (reason.cause() == Reason.Cause.PRIORITY || reason.cause() == Reason.Cause.ZONES) {
          narrowed++;
          for (String spare : reason.blockers()) {
            List<String> rest = all.stream().filter(name -> !name.equals(spare)).toList();
            assertTrue(runTogether(problem, rest), "seed " + seed + ": " + reason);
          }
        }
      }
    }
    assertTrue(narrowed > 10);
  }

  @Test
  void anUnprovenPlanGetsNoInventedReason() {
    String system = "platform: {mesh: 2x2}\napplications: [{name: x}]";
    Problem problem = SystemFile.parse("system.yaml", system).system().problem();
    Result poor = new Result(Plan.EMPTY, new Score(List.of("x"), 0, 0), false, "any", 0);

    assertEquals(
        Reason.Cause.NOT_BEST,
        DropExplainer.explain(ALLOCATION, SOLVER, problem, poor, ample()).get(0).cause());
    assertEquals(
        Reason.Cause.UNKNOWN,
        DropExplainer.explain(ALLOCATION, SOLVER, problem, poor, Budget.of(Duration.ZERO))
            .get(0)
            .cause());
  }

  @Test
  void countsAllBlockersButListsOnlyTheFirst() {
    String system = "platform: {mesh: 10x10}\napplications: [{name: h, replicas: 100}, {name: x}]";
    Reason reason = explain(SystemFile.parse("system.yaml", system).system().problem()).get(0);

    assertTrue(reason.detail().contains("hold 100 of the 100"), reason.detail());
    assertEquals(32, reason.blockers().size());
    assertEquals("h-1", reason.blockers().get(0));
  }

  private static boolean runTogether(Problem problem, List<String> names) {
    return new Enumeration(keeping(problem, names)).score().dropped().isEmpty();
  }

  /** Returns a first plan's problem with only as many replicas as are named. */
  static Problem keeping(Problem problem, List<String> names) {
    List<Application> chosen = new ArrayList<>();
    for (Application of : problem.applications()) {
      int replicas =
          (int) of.instances().stream().map(Instance::name).filter(names::contains).count();
      if (replicas > 0) {
        chosen.add(of.withReplicas(replicas));
      }
    }
    return new Problem(
        problem.platform(), chosen, problem.faults(), problem.cordoned(), Plan.EMPTY);
  }

  private static List<Reason> explain(Problem problem) {
    Result best = ALLOCATION.solve(problem, SOLVER, ample());
    return DropExplainer.explain(ALLOCATION, SOLVER, problem, best, ample());
  }

  private static Budget ample() {
    return Budget.of(Duration.ofMinutes(5));
  }
}

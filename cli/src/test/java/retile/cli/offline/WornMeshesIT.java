package retile.cli.offline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import retile.allocation.PlanAllocation;
import retile.allocation.kit.CountingBudget;
import retile.api.allocation.Result;
import retile.solver.search.SearchSolver;

/** Repairs of crowded meshes that have lost many tiles. The budget counts polls, never time. */
class WornMeshesIT {
  /** About twice what the hardest case needs. */
  private static final long POLLS = 5_000;

  private static final List<Case> CASES = Case.of("worn");

  @ParameterizedTest
  @CsvSource({
    "worn-12-1, 0, 18, 3343",
    "worn-12-2, 0, 26, 3271",
    "worn-12-3, 0, 21, 2643",
    "worn-12-4, 0, 22, 2678",
    "worn-12-5, 0, 30, 2744",
    "worn-12-6, 1, 13, 2766",
    "worn-12-7, 2, 34, 2452",
    "worn-12-8, 2, 18, 2890",
    "worn-12-9, 4, 74, 3101",
    "worn-12-10, 5, 15, 3485",
    "worn-16-1, 0, 37, 6597",
    "worn-16-2, 0, 43, 6249",
    "worn-16-3, 0, 40, 5962",
    "worn-16-4, 0, 58, 5993",
    "worn-16-5, 1, 45, 6149",
    "worn-16-6, 4, 50, 5627",
    "worn-16-7, 7, 72, 5867",
    "worn-16-8, 10, 80, 6190"
  })
  void searchProvesTheBestRepairInFewSteps(String id, int dropped, int moves, long distance) {
    Case worn = CASES.stream().filter(each -> each.id().equals(id)).findFirst().orElseThrow();
    Result result =
        new PlanAllocation().solve(worn.problem(), new SearchSolver(), new CountingBudget(POLLS));
    assertTrue(result.optimal());
    assertEquals(dropped, result.score().dropped().size());
    assertEquals(moves, result.score().moves());
    assertEquals(distance, result.score().distance());
  }
}

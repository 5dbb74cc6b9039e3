package retile.cli.operate;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import retile.allocation.PlanAllocation;
import retile.api.allocation.Result;
import retile.api.allocation.Verdict;
import retile.api.model.Application;
import retile.api.model.Faults;
import retile.api.model.Grid;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.status.Epoch;

class PlanForecastTest {
  private static final Platform PLATFORM = Platform.mesh(new Grid(2, 2)).build();
  private static final Application ONE = Application.named("db").build();
  private static final Application TWO = ONE.withReplicas(2);

  @Test
  void aRenamedInstanceStaysWhereItIs() {
    assertEquals(List.of("rename db to db-1", "start db-2 on 1"), moves(ONE, "db", TWO));
    assertEquals(List.of("rename db-1 to db"), moves(TWO, "db-1", ONE));
  }

  @Test
  void aNamesakeIsAnotherInstance() {
    Application namesake = Application.named("db-1").build();

    assertEquals(
        List.of("rename db-1 to db", "start db-1 on 1"), moves(TWO, "db-1", ONE, namesake));
    assertEquals(
        List.of("stop db-1 on 4", "start db-1 on 1", "start db-2 on 2"),
        moves(namesake, "db-1", TWO));
  }

  @Test
  void aRenamedInstanceThatIsDroppedRanBefore() {
    Epoch now = epoch(ONE, "db");
    List<Application> next = List.of(Application.named("big").replicas(4).build(), TWO);

    assertEquals(
        List.of("db-1"),
        PlanForecast.newlyDropped(
            now, next, PlanForecast.ofApply(PLATFORM, now, Problem.of(PLATFORM, next)).result()));
  }

  private static List<String> moves(Application before, String onTile4, Application... after) {
    Epoch now = epoch(before, onTile4);
    Result result =
        PlanForecast.ofApply(PLATFORM, now, Problem.of(PLATFORM, List.of(after))).result();
    assertEquals(0, result.score().moves());
    return Moves.between(now, List.of(after), result, List.of())
        .lines()
        .map(line -> line.strip().replaceAll(" +", " "))
        .toList();
  }

  private static Epoch epoch(Application application, String onTile4) {
    Plan plan = new Plan(Map.of(onTile4, List.of("4")));
    Verdict.Valid valid =
        (Verdict.Valid)
            new PlanAllocation().check(Problem.of(PLATFORM, List.of(application)), plan);
    return new Epoch(
        1,
        new Result(plan, valid.score(), true, "search", 0),
        Faults.NONE,
        List.of(),
        List.of(),
        List.of(),
        List.of(application));
  }
}

package retile.tile.solve;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import retile.allocation.PlanAllocation;
import retile.api.allocation.Allocation;
import retile.api.allocation.Result;
import retile.api.model.Plan;
import retile.api.solver.Budget;
import retile.solver.search.SearchSolver;
import retile.tile.host.Corruption;

class KnownAnswersTest {
  private final Allocation allocation = new PlanAllocation();

  @Test
  void eachKnownAnswerIsTheBestPlan() {
    for (KnownAnswerTests.KnownAnswer test :
        Stream.concat(KnownAnswerTests.ALL.stream(), KnownAnswerTests.SHARED.stream()).toList()) {
      Result result =
          allocation.solve(test.problem(), new SearchSolver(), Budget.of(Duration.ofMinutes(1)));

      assertTrue(result.optimal());
      assertEquals(result.plan(), test.best());
    }
  }

  @Test
  void corruptionNeverLeavesAPlanAsItWas() {
    RandomGenerator random = new SplittableRandom(1);
    for (int round = 0; round < 20; round++) {
      assertNotEquals(
          KnownAnswerTests.ALL.get(0).best(),
          Corruption.of(KnownAnswerTests.ALL.get(0).best(), random));
      assertNotEquals(Plan.EMPTY, Corruption.of(Plan.EMPTY, random));
    }
  }
}

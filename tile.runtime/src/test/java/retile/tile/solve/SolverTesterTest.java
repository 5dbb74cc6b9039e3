package retile.tile.solve;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static retile.tile.FakeHost.CHOCO;
import static retile.tile.FakeHost.SEARCH;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import retile.api.model.Plan;
import retile.api.model.Timing;
import retile.tile.FakeHost;
import retile.tile.host.SolverExecutor;
import retile.tile.plan.ProtocolIntervals;
import retile.tile.solve.SolverTester.SolverRole;

class SolverTesterTest {
  private final FakeHost fake = new FakeHost();
  private long now;
  private final SolverSelector solvers =
      new SolverSelector(fake.host(), () -> ProtocolIntervals.of(Timing.DEFAULT), () -> now);
  private final SolverTester tester = new SolverTester(solvers, () -> now);

  @Test
  void aTileInReserveWarmsOneSolverAndThenTestsNoMore() {
    answerRightly(SolverRole.RESERVE, 4);
    assertEquals(List.of(SEARCH), tested());
  }

  @Test
  void anAllocatorWarmsTwoSolversAndKeepsTestingItsFirst() {
    answerRightly(SolverRole.ALLOCATOR, 4);
    assertEquals(List.of(SEARCH, CHOCO, SEARCH, SEARCH), tested());
  }

  @Test
  void aWrongAnswerCountsOnlyIfItIsCalledOptimal() {
    tester.tick(SolverRole.STAND_IN);
    fake.lastJob().answer(Plan.EMPTY, false);
    now += 400;
    tester.tick(SolverRole.STAND_IN);
    assertEquals(List.of(), solvers.suspects());
    fake.lastJob().answer(Plan.EMPTY, true);
    tester.tick(SolverRole.STAND_IN);
    assertEquals(List.of(SEARCH), solvers.suspects());
    assertEquals(List.of(SEARCH, SEARCH, CHOCO), tested());
  }

  @ParameterizedTest
  @CsvSource({"0, 16", "1, 32", "9, 128"})
  void aBlamedTileNeedsMoreRightAnswersAfterEachRelapse(int relapses, int needed) {
    tester.setBlamed(true, relapses);
    answerRightly(SolverRole.RESERVE, needed);
    assertFalse(tester.hasPassedTests());
    answerRightly(SolverRole.RESERVE, 1);
    assertTrue(tester.hasPassedTests());
  }

  /** Each tick checks the answer before it, and starts the next test. */
  private void answerRightly(SolverRole role, int ticks) {
    for (int tick = 0; tick < ticks; tick++, now += 400) {
      tester.tick(role);
      FakeHost.FakeJob job = fake.lastJob();
      KnownAnswerTests.ALL.stream()
          .filter(test -> test.problem().equals(job.problem))
          .forEach(test -> job.answer(test.best(), true));
    }
  }

  private List<SolverExecutor.Slot> tested() {
    return fake.jobs.stream().map(job -> job.solver).toList();
  }
}

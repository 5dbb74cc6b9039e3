package retile.tile.solve;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static retile.tile.FakeHost.CHOCO;
import static retile.tile.FakeHost.SEARCH;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import retile.api.model.Plan;
import retile.api.model.Timing;
import retile.tile.FakeHost;
import retile.tile.host.SolverExecutor;
import retile.tile.host.SolverOutcome;
import retile.tile.plan.ProtocolIntervals;
import retile.tile.plan.WrongAnswer;

class SolverSelectorTest {
  private static final WrongAnswer WRONG = new WrongAnswer.ToTest(0, Plan.EMPTY);

  private final FakeHost fake = new FakeHost();
  private long now;
  private final SolverSelector solvers =
      new SolverSelector(fake.host(), () -> ProtocolIntervals.of(Timing.DEFAULT), () -> now);

  @Test
  void aWarmSolverGoesBeforeAColdFirstChoice() {
    assertEquals(Optional.of(SEARCH), solvers.best(Set.of()));
    SolverAttempt attempt = start(CHOCO);
    fake.lastJob().answer(Plan.EMPTY, false);
    solvers.poll(attempt);
    assertEquals(Optional.of(CHOCO), solvers.best(Set.of()));
    assertEquals(Optional.of(SEARCH), solvers.best(Set.of(CHOCO)));
  }

  @Test
  void aSolverThatHangsIsCancelledAndUnusedForFiveSeconds() {
    SolverAttempt attempt = start(SEARCH);
    now = 5_199;
    assertNull(solvers.poll(attempt));
    now++;
    assertEquals(new SolverOutcome.NoAnswer("it did not return in time"), solvers.poll(attempt));
    assertTrue(fake.lastJob().cancelled);
    now += 4_999;
    assertEquals(List.of(CHOCO), solvers.usable());
    now++;
    assertEquals(List.of(SEARCH, CHOCO), solvers.usable());
    assertEquals(List.of(), solvers.wrongAnswers());
  }

  @Test
  void oneWrongSolverIsSetAsideForAMinute() {
    solvers.setAside(SEARCH, WRONG, "is wrong");
    now = 59_999;
    assertEquals(List.of(CHOCO), solvers.usable());
    assertEquals(List.of(), solvers.wrongAnswers());
    now++;
    assertEquals(List.of(), solvers.suspects());
    assertEquals(List.of("search is wrong"), fake.notices("solver-set-aside"));
  }

  @Test
  void aSecondWrongSolverIsEvidenceAgainstTheTile() {
    solvers.setAside(SEARCH, WRONG, "is wrong");
    solvers.setAside(CHOCO, WRONG, "is wrong");
    assertEquals(List.of(WRONG, WRONG), solvers.wrongAnswers());
    assertEquals(Optional.empty(), solvers.best(Set.of()));
  }

  @Test
  void aWrongAnswerOfTheOnlySolverIsEvidenceAgainstTheTile() {
    fake.solvers = List.of(SEARCH);
    solvers.setAside(SEARCH, WRONG, "is wrong");
    assertEquals(List.of(WRONG), solvers.wrongAnswers());
  }

  private SolverAttempt start(SolverExecutor.Slot slot) {
    return solvers.attempt(slot, KnownAnswerTests.ALL.get(0).problem());
  }
}

package retile.tile.allocator;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import retile.allocation.PlanAllocation;
import retile.api.model.Plan;
import retile.tile.SteppedNetwork;
import retile.tile.TestSystems;
import retile.tile.plan.View;
import retile.tile.plan.WrongAnswer;
import retile.tile.solve.KnownAnswerTests;
import retile.tile.wire.Message;

class BlameEvidenceTest {
  private static final int FAN = 4;

  private final SteppedNetwork network = new SteppedNetwork();
  private final BlameEvidence evidence =
      new BlameEvidence(network.endpoint(0), new PlanAllocation());

  @Test
  void onlyTheFanCanReportAnotherTileAndItsReportExpires() {
    evidence.onOutvotedReport(1, new Message.OutvotedReport(1, 2));
    assertFalse(evidence.existsAgainst(2));
    evidence.onOutvotedReport(FAN, new Message.OutvotedReport(1, 2));
    network.run(390);
    assertTrue(evidence.existsAgainst(2));
    network.run(10);
    assertFalse(evidence.existsAgainst(2));
  }

  @Test
  void aTestAnswerCountsOnlyIfItIsWrong() {
    WrongAnswer right = new WrongAnswer.ToTest(0, KnownAnswerTests.ALL.get(0).best());
    WrongAnswer wrong = new WrongAnswer.ToTest(0, Plan.EMPTY);
    assertFalse(isBlamedFor());
    assertFalse(isBlamedFor(wrong, right));
    assertFalse(isBlamedFor(new WrongAnswer.ToTest(99, Plan.EMPTY)));
    assertTrue(isBlamedFor(wrong));
  }

  @Test
  void aRealAnswerCountsIfItIsInvalidOrAValidPlanBeatsIt() {
    assertFalse(isBlamedFor(answer("1", "2")));
    assertFalse(isBlamedFor(answer("2", "4")));
    assertTrue(isBlamedFor(answer("2", "1")));
    evidence.dropAnswered(
        new View(
            List.of(1),
            List.of(1),
            List.of(),
            Map.of(),
            List.of(),
            TestSystems.view().operatorSettings()));
    assertFalse(evidence.existsAgainst(1));
    assertTrue(isBlamedFor(answer("4", "4")));
  }

  /** Tile "4" is faulty, and the pump was on tile "1". */
  private static WrongAnswer answer(String given, String better) {
    return new WrongAnswer.ToProblem(
        TestSystems.epoch(2, TestSystems.view(3), given).committed().decision(),
        TestSystems.pumpOn(better));
  }

  private boolean isBlamedFor(WrongAnswer... answers) {
    evidence.onWrongAnswerReport(1, new Message.WrongAnswerReport(1, List.of(answers)));
    return evidence.existsAgainst(1);
  }
}

package retile.tile.allocator;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import retile.allocation.PlanAllocation;
import retile.tile.SteppedNetwork;
import retile.tile.TestSystems;
import retile.tile.plan.EpochState;
import retile.tile.plan.ProtocolText;
import retile.tile.plan.View;
import retile.tile.wire.Message;

/** The detector of the square's first tile, in an epoch in which all four are members. */
class FailureDetectorTest {
  private final SteppedNetwork network = new SteppedNetwork().connect();
  private final BlameEvidence evidence =
      new BlameEvidence(network.endpoint(0), new PlanAllocation());
  private final FailureDetector detector =
      new FailureDetector(
          network.endpoint(0),
          evidence,
          new OrderRequests(network.endpoint(0)),
          new ReadmissionDelay(network.peers::intervals),
          new ReadmissionDelay(network.peers::intervals),
          new DeathCounter(network.endpoint(0), component -> true));
  private EpochState epoch = TestSystems.epoch(1, TestSystems.view(), "1");

  @Test
  void aCrashIsOneFaultyTileAndNeverItsLinks() {
    run(10);
    network.isolate(3);
    assertEquals(List.of(TestSystems.view(), TestSystems.view(3)), run(500));
    assertEquals(
        List.of(
            "reports its view (no faults): no probe is open",
            "suspects tile 4 and probes it: no contact for 100 ms",
            "holds tile 4 for faulty: no contact for 200 ms",
            "reports its view (faulty 4): no probe is open"),
        network.decisions);
  }

  @Test
  void faultsThatComeCloseTogetherGiveOneView() {
    run(10);
    network.isolate(3);
    run(50);
    network.carries = (from, to) -> from < 2 && to < 2;
    assertEquals(List.of(TestSystems.view(), TestSystems.view(2, 3)), run(500));
    assertTrue(network.decisions.contains("holds its view back: still unsure of tile 3"));
  }

  @Test
  void aCutLinkCostsNoTile() {
    run(10);
    network.cut(2, 3);
    List<View> views = run(500);
    assertEquals(List.of(List.of(), List.of()), views.stream().map(View::faulty).toList());
    assertEquals("3-4", new ProtocolText(network.peers).links(views.get(1).links()));
  }

  @Test
  void aTileThatIsItselfCutOffReportsNoView() {
    run(10);
    network.isolate(0);
    assertEquals(Arrays.asList(TestSystems.view(), null), run(500));
  }

  @Test
  void aTileIsReadmittedOnlyAfterItsDelay() {
    epoch = TestSystems.epoch(2, TestSystems.view(3), "1");
    network.isolate(3);
    run(400);
    network.heal();
    assertEquals(List.of(TestSystems.view(3)), run(290));
    assertEquals(List.of(TestSystems.view(3), TestSystems.view()), run(150));
    assertTrue(network.decisions.contains("readmits tile 4: it has been in contact for 300 ms"));
  }

  @Test
  void aBlamedTileStaysFaultyUntilItPassesItsTests() {
    evidence.onOutvotedReport(4, new Message.OutvotedReport(1, 2));
    View blamed = run(10).get(0);
    assertEquals(List.of(2), blamed.blamed());
    epoch = TestSystems.epoch(2, blamed, "1");
    assertEquals(List.of(blamed), run(1_000));
    network.endpoint(2).describe(2, epoch.firstBallot(), true, false);
    assertEquals(TestSystems.view(), run(100).stream().reduce((a, b) -> b).orElseThrow());
  }

  /** Returns the different views that the detector gives, in order. */
  private List<View> run(long millis) {
    Set<View> views = new LinkedHashSet<>();
    network.run(millis, () -> views.add(detector.detect(epoch)));
    return new ArrayList<>(views);
  }
}

package retile.tile.allocator;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import retile.allocation.PlanAllocation;
import retile.api.allocation.Allocation;
import retile.api.model.Application;
import retile.api.model.Grid;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.SystemSpec;
import retile.api.model.Timing;
import retile.tile.SteppedNetwork;
import retile.tile.plan.Decision;
import retile.tile.plan.EpochState;
import retile.tile.plan.NodeId;
import retile.tile.plan.PeerIndex;
import retile.tile.plan.Proposal;
import retile.tile.plan.View;
import retile.tile.wire.Message;

/** Commits what one allocator chooses for a single node on a 4x4 mesh, over hours. */
class FailureMovesTest {
  private static final long MINUTE = 60_000;

  private final PeerIndex peers =
      new PeerIndex(
          new SystemSpec(
              Problem.of(
                  Platform.mesh(new Grid(4, 4)).build(),
                  List.of(Application.named("pump").build())),
              Timing.DEFAULT,
              true,
              Optional.empty()));
  private final Allocation allocation = new PlanAllocation();
  private final NodeReports reports = new NodeReports(new SteppedNetwork(peers).endpoint(0));
  private long now;
  private final AvoidanceAges ages = new AvoidanceAges(() -> now);
  private final FailureMoves moves = new FailureMoves(peers, allocation, reports, ages);
  private EpochState epoch = EpochState.initial(peers);

  @BeforeEach
  void commitTheFirstPlan() {
    commit(epoch.view());
  }

  @Test
  void roundsAreBoundedAndGrowRarerAndThenEnd() {
    Map<Long, Integer> plansByMinute = new TreeMap<>();
    for (; now < 300 * MINUTE; now += MINUTE) {
      while (fail(Message.NodeCondition.KEEPS_FAILING)) {
        plansByMinute.merge(now / MINUTE, 1, Integer::sum);
      }
    }

    // Each round ends with a plan that moves nothing. The second tries the tiles that the first did
    // not reach.
    assertEquals(Map.of(0L, 9, 2L, 8, 22L, 9), plansByMinute);
    assertTrue(fail(Message.NodeCondition.STOPPED_WORKING));
    assertEquals(0, epoch.view().avoidance("pump").rounds());
  }

  @Test
  void anAvoidanceIsForgottenAfterTenMinutesByAPlanThatIsDueAnyway() {
    fail(Message.NodeCondition.KEEPS_FAILING);
    View fault =
        new View(
            List.of(15),
            List.of(),
            List.of(),
            Map.of(),
            List.of(),
            epoch.view().operatorSettings());

    now = 9 * MINUTE;
    assertEquals(List.of(0), moves.choose(epoch, fault).avoidance("pump").tiles());
    now = 10 * MINUTE;
    assertEquals(epoch.view(), moves.choose(epoch, epoch.view()));
    assertEquals(fault, moves.choose(epoch, fault));
  }

  /** Reports the node from its tile, and returns whether that gives a plan. */
  private boolean fail(Message.NodeCondition condition) {
    reports.onReport(
        epoch.tileOf(NodeId.parse("pump", "1")),
        new Message.NodeReport(
            0,
            0,
            now + epoch.epoch(),
            epoch.epoch(),
            List.of(new Message.ReportedNode("pump", 1, "1", condition))));
    View next = moves.lift(epoch, moves.choose(epoch, epoch.view()));
    boolean due = !next.equals(epoch.view());
    if (due) {
      commit(next);
    }
    return due;
  }

  private void commit(View view) {
    ages.note(epoch.view(), view);
    Plan plan = allocation.fallback(peers.problem(view, epoch.plan())).plan();
    epoch =
        new EpochState(
            peers,
            new Proposal(
                new Decision(epoch.epoch() + 1, view, epoch.plan(), plan), true, "search", 0));
  }
}

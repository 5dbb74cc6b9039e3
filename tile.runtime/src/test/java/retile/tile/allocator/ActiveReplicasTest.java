package retile.tile.allocator;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import retile.api.model.Application;
import retile.api.model.Grid;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.Supervision;
import retile.api.model.SystemSpec;
import retile.api.model.Timing;
import retile.tile.SteppedNetwork;
import retile.tile.plan.Decision;
import retile.tile.plan.EpochState;
import retile.tile.plan.PeerIndex;
import retile.tile.plan.Proposal;
import retile.tile.plan.View;
import retile.tile.wire.Message;

/** Three replicas of a standby application, on the first three of four tiles. */
class ActiveReplicasTest {
  private final PeerIndex peers =
      new PeerIndex(
          new SystemSpec(
              Problem.of(
                  Platform.mesh(new Grid(2, 2)).build(),
                  List.of(
                      Application.named("pilot")
                          .replicas(3)
                          .supervision(Supervision.DEFAULT.withStandby(true))
                          .build())),
              Timing.DEFAULT,
              true,
              Optional.empty()));
  private final SteppedNetwork network = new SteppedNetwork(peers).connect();
  private final NodeReports reports = new NodeReports(network.endpoint(0));
  private final ActiveReplicas replicas = new ActiveReplicas(network.endpoint(0), reports);
  private final Plan plan =
      new Plan(Map.of("pilot-1", List.of("1"), "pilot-2", List.of("2"), "pilot-3", List.of("3")));
  private final EpochState epoch =
      new EpochState(
          peers,
          new Proposal(new Decision(1, peers.origin(), Plan.EMPTY, plan), true, "search", 0));
  private long count;

  @Test
  void aMissingReportIsNoLoss() {
    network.run(
        5_000,
        () -> {
          report(1, 2, Message.NodeCondition.SERVING);
          assertEquals(1, chosen());
        });
  }

  @Test
  void theFirstReplicaHasTenTimeoutsToComeUp() {
    Runnable onlyTheSecondServes =
        () -> {
          send(0, 0, ++count);
          report(1, 2, Message.NodeCondition.SERVING);
        };
    network.run(
        2_000,
        () -> {
          onlyTheSecondServes.run();
          assertEquals(1, chosen());
        });
    network.run(10, onlyTheSecondServes);

    assertEquals(2, chosen());
  }

  @Test
  void anOldCopyKeepsTheRoleWithItsReplica() {
    report(0, 1, Message.NodeCondition.FAILED);
    report(2, 3, Message.NodeCondition.SERVING);
    report(3, 1, Message.NodeCondition.SERVING);
    assertEquals(1, chosen());

    send(3, 0, ++count);
    assertEquals(3, chosen());
  }

  @Test
  void reportsThatAreLateOrFromBeforeARestartAreIgnored() {
    report(0, 1, Message.NodeCondition.FAILED);
    send(1, 1, 5);
    send(1, 1, 4, node(2, Message.NodeCondition.SERVING));
    send(1, 0, 99, node(2, Message.NodeCondition.SERVING));
    assertEquals(1, chosen());

    send(1, 1, 6, node(2, Message.NodeCondition.SERVING));
    assertEquals(2, chosen());
  }

  @Test
  void aMajorityPassesTheRoleEvenIfItNamesDifferentSuccessors() {
    View same = epoch.view();
    assertEquals(1, merged(same, same, naming(same, 2)));
    assertEquals(2, merged(same, naming(same, 3), naming(same, 2)));
  }

  @Test
  void oneSuccessorOnAHealthyTileIsEnoughWhenTheFaultIsAgreed() {
    View faults =
        new View(
            List.of(0, 1),
            List.of(),
            List.of(),
            Map.of(),
            List.of(),
            epoch.view().operatorSettings());
    assertEquals(3, merged(faults, naming(faults, 2), naming(faults, 3)));
    assertEquals(1, merged(faults, faults, faults));
  }

  private int merged(View platform, View... views) {
    return ActiveReplicas.merge(epoch, platform, List.of(views), 3).activeReplica("pilot");
  }

  private static View naming(View view, int replica) {
    return view.withActive(Map.of("pilot", replica));
  }

  private int chosen() {
    return replicas.choose(epoch, epoch.view()).activeReplica("pilot");
  }

  private void report(int tile, int replica, Message.NodeCondition condition) {
    send(tile, 0, ++count, node(replica, condition));
  }

  private void send(int tile, long boots, long number, Message.ReportedNode... nodes) {
    reports.onReport(tile, new Message.NodeReport(0, boots, number, 1, List.of(nodes)));
  }

  private static Message.ReportedNode node(int replica, Message.NodeCondition condition) {
    return new Message.ReportedNode("pilot", replica, "1", condition);
  }
}

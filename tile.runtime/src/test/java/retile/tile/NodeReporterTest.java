package retile.tile;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import retile.api.model.Application;
import retile.api.model.Grid;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.SystemSpec;
import retile.api.model.Timing;
import retile.tile.host.NodeRunner;
import retile.tile.net.PeerEndpoint;
import retile.tile.node.TileNodes;
import retile.tile.plan.Decision;
import retile.tile.plan.EpochState;
import retile.tile.plan.PeerIndex;
import retile.tile.plan.Proposal;
import retile.tile.wire.Message;

/** The first of four tiles runs one component, and reports to the second. */
class NodeReporterTest {
  private final PeerIndex peers =
      new PeerIndex(
          new SystemSpec(
              Problem.of(
                  Platform.mesh(new Grid(2, 2)).build(),
                  List.of(Application.named("pump").component("pump").build())),
              Timing.DEFAULT,
              true,
              Optional.empty()));
  private final EpochState epoch =
      new EpochState(
          peers,
          new Proposal(
              new Decision(1, peers.origin(), Plan.EMPTY, TestSystems.pumpOn("1")),
              true,
              "search",
              0));
  private final SteppedNetwork network = new SteppedNetwork(peers);
  private final FakeHost fake = new FakeHost();
  private final TileNodes nodes =
      new TileNodes(network.endpoint(0), fake.host(), new MemoryFencingState(epoch), 0);
  private final NodeReporter reporter =
      new NodeReporter(
          network.endpoint(0),
          new PeerEndpoint.BootId(0, 0),
          nodes,
          fake.events::add,
          node -> false);

  @BeforeEach
  void startTheNode() {
    nodes.start(epoch.assignments(0).get(0));
  }

  @Test
  void nothingIsSentUntilTheThirdFailureAndThenOnceAHeartbeat() {
    assertEquals(0, reportsWhileFailing("it threw", 600));
    assertEquals(10, reportsWhileFailing("it threw", 500));
  }

  @Test
  void aMissingComponentHasFiveSecondsToArrive() {
    assertEquals(0, reportsWhileFailing("no bundle has the component", 5_000));
    assertEquals(2, reportsWhileFailing("no bundle has the component", 100));
  }

  private int reportsWhileFailing(String cause, long millis) {
    network.run(
        millis,
        () -> {
          fake.lastRun().failure = cause;
          fake.lastRun().phase = NodeRunner.Phase.ENDED;
          nodes.tick();
          reporter.advance(epoch, List.of(1));
        });
    return network.received(1, Message.NodeReport.class).size();
  }
}

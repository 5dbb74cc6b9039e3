package retile.tile.node;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import retile.api.hardware.Colour;
import retile.api.model.Application;
import retile.api.model.Grid;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.Resources;
import retile.api.model.SystemSpec;
import retile.api.model.Timing;
import retile.api.status.TileStatus;
import retile.tile.FakeHost;
import retile.tile.MemoryFencingState;
import retile.tile.SteppedNetwork;
import retile.tile.host.NodeRunner;
import retile.tile.plan.Assignment;
import retile.tile.plan.Decision;
import retile.tile.plan.EpochState;
import retile.tile.plan.PeerIndex;
import retile.tile.plan.Proposal;
import retile.tile.wire.Message;

class TileNodesTest {
  private final PeerIndex peers =
      new PeerIndex(
          new SystemSpec(
              Problem.of(
                  Platform.allLinked(List.of("a", "b")).capacity(Resources.NONE).build(),
                  List.of(Application.named("row").grid(new Grid(1, 3)).build())),
              Timing.DEFAULT,
              true,
              Optional.empty()));
  private final EpochState epoch =
      new EpochState(
          peers,
          new Proposal(
              new Decision(
                  1, peers.origin(), Plan.EMPTY, new Plan(Map.of("row", List.of("a", "a", "b")))),
              true,
              "search",
              0));
  private final SteppedNetwork network = new SteppedNetwork(peers);
  private final FakeHost fake = new FakeHost();
  private final TileNodes nodes =
      new TileNodes(network.endpoint(0), fake.host(), new MemoryFencingState(epoch), 0);

  @BeforeEach
  void startTwoNodes() {
    epoch.assignments(0).forEach(nodes::start);
    fake.runs.forEach(run -> run.phase = NodeRunner.Phase.RUNNING);
    nodes.tick();
  }

  @Test
  void aMessageToANodeOnTheSameTileStaysOffTheNetwork() {
    fake.runs.get(1).context.sendToNode("1", new byte[] {7});
    network.received(0, Message.NodeData.class).forEach(message -> nodes.receive(0, message));

    assertEquals(List.of(1, 0), fake.runs.stream().map(run -> run.delivered.size()).toList());
    assertEquals(List.of(), network.sent);
    fake.runs.get(1).context.sendToNode("3", new byte[] {7});
    assertEquals(1, network.sent.size());
  }

  @Test
  void aNodeThatFailsIsRestartedAlone() {
    fake.runs.get(0).phase = NodeRunner.Phase.ENDED;
    network.run(300, nodes::tick);

    assertEquals(List.of(new TileStatus.Failure("row", "1", "it threw")), nodes.failures());
    assertEquals(List.of("2"), nodes.running().stream().map(Assignment::nodeName).toList());
    assertEquals(
        List.of("1", "2", "1"), fake.runs.stream().map(run -> run.context.node()).toList());
    assertFalse(fake.runs.get(1).stopped);
  }

  @Test
  void theLedShowsTheLatestColourOfANodeThatStillRuns() {
    fake.runs.get(0).context.showColour(Colour.RED);
    fake.runs.get(1).context.showColour(Colour.GREEN);
    assertEquals(Colour.GREEN, fake.colour);

    nodes.held().get(1).stopNode("a test says so");
    assertEquals(Colour.RED, fake.colour);
    nodes.halt();
    assertEquals(Colour.OFF, fake.colour);
  }
}

package retile.tile.node;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import retile.api.host.Event;
import retile.api.model.Application;
import retile.tile.FakeHost;
import retile.tile.MemoryFencingState;
import retile.tile.SteppedNetwork;
import retile.tile.TestSystems;
import retile.tile.host.NodeRunner;
import retile.tile.plan.Assignment;
import retile.tile.plan.EpochState;
import retile.tile.plan.NodeId;
import retile.tile.wire.Message;

class NodeSupervisorTest {
  private static final EpochState FIRST = TestSystems.epoch(1, TestSystems.view(), "1");
  private static final EpochState MOVED = TestSystems.epoch(2, TestSystems.view(), "2");

  private final SteppedNetwork network = new SteppedNetwork();
  private final FakeHost fake = new FakeHost();
  private final TileNodes nodes =
      new TileNodes(network.endpoint(0), fake.host(), new MemoryFencingState(FIRST), 0);
  private NodeSupervisor supervisor;

  @BeforeEach
  void startThePump() {
    nodes.enter(FIRST);
    supervisor = nodes.start(FIRST.assignments(0).get(0));
  }

  @Test
  void aNodeIsReportedWhenItRunsAndWhenItHasStopped() {
    assertEquals(List.of(), nodes.running());
    enter(NodeRunner.Phase.RUNNING);
    supervisor.stopNode("a test says so");
    assertTrue(fake.lastRun().stopped);
    assertEquals(List.of(supervisor), nodes.held());
    enter(NodeRunner.Phase.ENDED);
    assertEquals(List.of(), nodes.held());
    assertEquals(
        List.of(new Event.Started("pump", "1"), new Event.Stopped("pump", "1")), fake.events);
  }

  @Test
  void theWaitBeforeARestartDoubles() {
    for (long waitMillis : List.of(200L, 400L, 800L)) {
      int runs = fake.runs.size();
      enter(NodeRunner.Phase.ENDED);
      network.run(waitMillis - 10, nodes::tick);
      assertEquals(runs, fake.runs.size());
      network.run(10, nodes::tick);
      assertEquals(runs + 1, fake.runs.size());
    }
    assertEquals(Optional.of("it threw"), supervisor.failure());
  }

  @Test
  void aNodeThatHangsIsInterruptedAndIfThatFailsTheProcessRestarts() {
    fake.lastRun().call = 7;
    enter(NodeRunner.Phase.RUNNING);
    network.run(1_990, nodes::tick);
    assertFalse(fake.lastRun().interrupted);
    network.run(10, nodes::tick);
    assertTrue(fake.lastRun().interrupted);
    network.run(2_000, nodes::tick);
    assertEquals(List.of("pump node 1 will not stop"), fake.restarts);
    assertEquals(1, fake.runs.size());
  }

  @Test
  void aStuckNodeGetsANewThreadWhileItHasNeighboursAndTheProcessRestartsOnceItHasNone() {
    NodeSupervisor neighbour =
        nodes.start(new Assignment(Application.named("valve").build().instances().get(0), 0));
    FakeHost.FakeRun neighbourRun = fake.lastRun();
    neighbourRun.phase = NodeRunner.Phase.RUNNING;
    network.run(
        60_000,
        () -> {
          fake.runs.stream().filter(run -> run != neighbourRun).forEach(run -> run.call = 7);
          nodes.tick();
        });
    assertEquals(3, fake.notices("node-stuck").size());
    assertEquals(1 + 3, fake.runs.size());
    assertEquals(List.of(), fake.restarts);
    assertTrue(neighbour.isServing());
    assertFalse(neighbourRun.interrupted);

    neighbour.stopNode("it has moved");
    neighbourRun.phase = NodeRunner.Phase.ENDED;
    network.run(20, nodes::tick);
    assertEquals("pump node 1 will not stop", fake.restarts.get(0));
  }

  @Test
  void aNodeThatMovesBeforeItHasComeUpIsStoppedAtOnce() {
    nodes.enter(MOVED);
    assertTrue(fake.lastRun().stopped);
  }

  @Test
  void anOldCopyStopsBeforeItsLastSnapshotIsHandedOver() {
    enter(NodeRunner.Phase.RUNNING);
    nodes.enter(MOVED);
    assertFalse(fake.lastRun().stopped);
    Message.FetchSnapshot fetch = new Message.FetchSnapshot(NodeId.parse("pump", "1"), 2, 9);
    nodes.receive(1, fetch);
    assertTrue(supervisor.isStopAwaited());
    supervisor.stopNode("the other replicas agree");
    assertEquals(List.of(), network.received(1, Message.SnapshotReply.class));
    fake.lastRun().context.save(new byte[] {42});
    enter(NodeRunner.Phase.ENDED);
    nodes.receive(1, fetch);
    assertArrayEquals(
        new byte[] {42},
        network.received(1, Message.SnapshotReply.class).get(0).snapshot().bytes());
  }

  private void enter(NodeRunner.Phase phase) {
    fake.lastRun().phase = phase;
    nodes.tick();
  }
}

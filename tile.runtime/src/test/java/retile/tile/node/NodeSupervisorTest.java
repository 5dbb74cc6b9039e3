package retile.tile.node;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import retile.api.host.Event;
import retile.tile.FakeHost;
import retile.tile.SteppedNetwork;
import retile.tile.TestSystems;
import retile.tile.host.NodeRunner;
import retile.tile.plan.EpochState;
import retile.tile.plan.NodeId;
import retile.tile.wire.Message;

class NodeSupervisorTest {
  private static final EpochState FIRST = TestSystems.epoch(1, TestSystems.view(), "1");
  private static final EpochState MOVED = TestSystems.epoch(2, TestSystems.view(), "2");

  private final SteppedNetwork network = new SteppedNetwork();
  private final FakeHost fake = new FakeHost();
  private final NodeSupervisor supervisor =
      new NodeSupervisor(network.endpoint(0), fake.host(), FIRST, 0);

  @BeforeEach
  void startThePump() {
    supervisor.enter(FIRST);
    supervisor.startNode(FIRST.assignment(0));
  }

  @Test
  void aNodeIsReportedWhenItRunsAndWhenItHasStopped() {
    assertNull(supervisor.running());
    enter(NodeRunner.Phase.RUNNING);
    supervisor.stopNode("a test says so");
    assertTrue(fake.lastRun().stopped);
    assertEquals(FIRST.assignment(0), supervisor.assignment());
    enter(NodeRunner.Phase.ENDED);
    assertNull(supervisor.assignment());
    assertEquals(
        List.of(new Event.Started("pump", "1"), new Event.Stopped("pump", "1")), fake.events);
  }

  @Test
  void theWaitBeforeARestartDoubles() {
    for (long waitMillis : List.of(200L, 400L, 800L)) {
      int runs = fake.runs.size();
      enter(NodeRunner.Phase.ENDED);
      network.run(waitMillis - 10, supervisor::tick);
      assertEquals(runs, fake.runs.size());
      network.run(10, supervisor::tick);
      assertEquals(runs + 1, fake.runs.size());
    }
    assertEquals(Optional.of("it threw"), supervisor.failure());
  }

  @Test
  void aNodeThatHangsIsInterruptedAndIfThatFailsTheProcessRestarts() {
    fake.lastRun().call = 7;
    enter(NodeRunner.Phase.RUNNING);
    network.run(1_990, supervisor::tick);
    assertFalse(fake.lastRun().interrupted);
    network.run(10, supervisor::tick);
    assertTrue(fake.lastRun().interrupted);
    network.run(2_000, supervisor::tick);
    assertEquals(List.of("pump node 1 will not stop"), fake.restarts);
    assertEquals(1, fake.runs.size());
  }

  @Test
  void aNodeThatMovesBeforeItHasComeUpIsStoppedAtOnce() {
    supervisor.enter(MOVED);
    assertTrue(fake.lastRun().stopped);
  }

  @Test
  void anOldCopyStopsBeforeItsLastSnapshotIsHandedOver() {
    enter(NodeRunner.Phase.RUNNING);
    supervisor.enter(MOVED);
    assertFalse(fake.lastRun().stopped);
    Message.FetchSnapshot fetch = new Message.FetchSnapshot(new NodeId("pump", "1"), 2, 9);
    supervisor.receive(1, fetch);
    assertTrue(supervisor.isSnapshotAwaited());
    supervisor.stopNode("the other replicas agree");
    assertEquals(List.of(), network.received(1, Message.SnapshotReply.class));
    fake.lastRun().context.save(new byte[] {42});
    enter(NodeRunner.Phase.ENDED);
    supervisor.receive(1, fetch);
    assertArrayEquals(
        new byte[] {42},
        network.received(1, Message.SnapshotReply.class).get(0).snapshot().bytes());
  }

  private void enter(NodeRunner.Phase phase) {
    fake.lastRun().phase = phase;
    supervisor.tick();
  }
}

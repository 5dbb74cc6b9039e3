package retile.tile.node;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import retile.api.model.Application;
import retile.api.model.Plan;
import retile.tile.FakeHost;
import retile.tile.SteppedNetwork;
import retile.tile.TestSystems;
import retile.tile.host.SnapshotDisk;
import retile.tile.plan.Decision;
import retile.tile.plan.EpochState;
import retile.tile.plan.NodeId;
import retile.tile.plan.OperatorSettings;
import retile.tile.plan.Proposal;
import retile.tile.plan.View;
import retile.tile.wire.Snapshot;

class PersistentSnapshotsTest {
  private static final NodeId PUMP = NodeId.parse("pump", "1");
  private static final Snapshot.Lineage LINEAGE = new Snapshot.Lineage(7, 1, 5);

  private final SteppedNetwork network = new SteppedNetwork();
  private final FakeHost fake = new FakeHost();

  @Test
  void savesReachTheDiskOnceInTheIntervalAndAtAnOrderlyStop() {
    SnapshotStore store = boot(1, 9);
    save(store, 1);
    save(store, 2);
    network.run(1_990, store::tick);
    assertEquals(1, onDisk());

    network.run(10, store::tick);
    save(store, 3);
    assertEquals(2, onDisk());

    store.flush();
    assertEquals(3, onDisk());
  }

  @Test
  void aSnapshotOutlastsARestartOfPlanningAndYieldsToTheNextSave() {
    save(boot(1, 9), 1);

    SnapshotStore store = boot(2, 1);
    Snapshot.Lineage lineage = store.get(PUMP).version().lineage();
    assertTrue(lineage.isBefore(store.beginLineage(PUMP, 1)));
    store.save(PUMP, lineage, 1, new byte[] {2});
    assertArrayEquals(new byte[] {2}, store.get(PUMP).bytes());
  }

  @Test
  void theSnapshotOfARemovedApplicationLeavesTheDisk() {
    SnapshotStore store = boot(1, 9);
    save(store, 1);

    store.enter(epoch(10, "other"));
    store.tick();

    assertNull(boot(1, 11).get(PUMP));
  }

  @Test
  void aDamagedRecordIsReportedAndReplaced() {
    fake.disk = Optional.of(new byte[] {1, 2, 3, 4, 5, 6});

    save(boot(1, 9), 1);

    assertEquals(1, onDisk());
    assertEquals(
        List.of("the snapshots on disk are damaged, and are ignored"),
        fake.notices("snapshot-disk"));
  }

  @Test
  void aRecordOfALaterGenerationIsLeftAlone() {
    save(boot(2, 9), 1);

    save(boot(1, 9), 2);

    assertEquals(1, boot(2, 9).get(PUMP).bytes()[0]);
    assertEquals(1, fake.notices("snapshot-disk").size());
  }

  @Test
  void aFullDiskIsReportedOnceAndTriedAgain() {
    SnapshotStore store = boot(1, 9);
    fake.diskFull = true;
    save(store, 1);
    network.run(15_000, store::tick);
    fake.diskFull = false;
    network.run(10_000, store::tick);

    assertEquals(1, onDisk());
    assertEquals(1, fake.notices("snapshot-disk").size());
  }

  private int onDisk() {
    return boot(1, 9).get(PUMP).bytes()[0];
  }

  private static void save(SnapshotStore store, int value) {
    store.save(PUMP, LINEAGE, 9, new byte[] {(byte) value});
    store.tick();
  }

  private SnapshotStore boot(int generation, long number) {
    fake.snapshotDisk = new SnapshotDisk(fake.storage, generation);
    EpochState epochState = epoch(number, "pump");
    SnapshotStore store = new SnapshotStore(network.endpoint(0), fake.host(), epochState, 0);
    store.enter(epochState);
    return store;
  }

  private EpochState epoch(long number, String name) {
    Application application = Application.named(name).persist(Duration.ofSeconds(2)).build();
    OperatorSettings settings = new OperatorSettings(List.of(), List.of(application), Map.of());
    View view = new View(List.of(), List.of(), List.of(), Map.of(), List.of(), settings);
    Decision decision = new Decision(number, view, Plan.EMPTY, TestSystems.pumpOn("1"));
    return new EpochState(network.peers, new Proposal(decision, true, "search", 0));
  }
}

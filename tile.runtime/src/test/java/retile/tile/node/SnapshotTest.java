package retile.tile.node;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import retile.tile.SteppedNetwork;
import retile.tile.TestSystems;
import retile.tile.plan.EpochState;
import retile.tile.plan.NodeId;
import retile.tile.wire.Message;
import retile.tile.wire.Snapshot;

class SnapshotTest {
  private static final NodeId PUMP = new NodeId("pump", "1");
  private static final EpochState EPOCH = TestSystems.epoch(1, TestSystems.view(), "1");

  private final SteppedNetwork network = new SteppedNetwork();
  private final SnapshotStore store = new SnapshotStore(network.endpoint(0), EPOCH, 0);
  private final List<Optional<Snapshot.Version>> found = new ArrayList<>();
  private final SnapshotFetch fetch =
      new SnapshotFetch(
          network.endpoint(0), PUMP, 9, snapshot -> found.add(snapshot.map(Snapshot::version)));

  @Test
  void aSaveIsSentToEachBackupTileUntilItAcknowledges() {
    store.enter(EPOCH);
    store.save(PUMP, 1, new byte[] {5});
    store.tick();
    store.onStored(1, new Message.SnapshotStored(PUMP, new Snapshot.Version(1, 1)));
    store.onStored(2, new Message.SnapshotStored(PUMP, new Snapshot.Version(1, 0)));
    network.run(30, store::tick);
    assertEquals(
        List.of(1, 2, 2),
        Stream.of(1, 2, 3)
            .map(tile -> network.received(tile, Message.StoreSnapshot.class).size())
            .toList());
  }

  @Test
  void aLaterEpochWinsOverMoreSavesAndUnknownNodesAreNotKept() {
    NodeId unknown = new NodeId("other", "1");
    store.onStoreRequest(1, new Message.StoreSnapshot(PUMP, snapshot(2, 1)));
    store.onStoreRequest(2, new Message.StoreSnapshot(PUMP, snapshot(1, 99)));
    store.onStoreRequest(3, new Message.StoreSnapshot(unknown, snapshot(1, 1)));
    assertEquals(new Snapshot.Version(2, 1), store.get(PUMP).version());
    assertNull(store.get(unknown));
    assertEquals(List.of(), network.received(3, Message.SnapshotStored.class));
  }

  @Test
  void aFetchEndsWithTheNewestOnceEveryMemberHasAnswered() {
    fetch.onReply(0, new Message.SnapshotReply(9, null));
    fetch.onReply(1, new Message.SnapshotReply(9, snapshot(1, 7)));
    fetch.onReply(2, new Message.SnapshotReply(9, snapshot(1, 6)));
    fetch.onReply(3, new Message.SnapshotReply(8, snapshot(5, 5)));
    assertFalse(fetch.advance(EPOCH), "an answer to another fetch does not count");
    fetch.onReply(3, new Message.SnapshotReply(9, null));
    assertTrue(fetch.advance(EPOCH));
    assertEquals(List.of(Optional.of(new Snapshot.Version(1, 7))), found);
  }

  @Test
  void aFetchNeedsAQuorumHoweverLongItWaits() {
    fetch.onReply(0, new Message.SnapshotReply(9, null));
    network.run(1_000, () -> assertFalse(fetch.advance(EPOCH)));
    fetch.onReply(1, new Message.SnapshotReply(9, null));
    assertTrue(fetch.advance(EPOCH));
    assertEquals(List.of(Optional.empty()), found);
  }

  @Test
  void theOldCopysTileIsGivenFourTimeouts() {
    EpochState moved = TestSystems.epoch(2, TestSystems.view(), "2");
    List.of(1, 2, 3).forEach(tile -> fetch.onReply(tile, new Message.SnapshotReply(9, null)));
    network.run(790, () -> assertFalse(fetch.advance(moved)));
    network.run(10, () -> assertTrue(fetch.advance(moved)));
  }

  private static Snapshot snapshot(long epoch, long sequence) {
    return new Snapshot(new Snapshot.Version(epoch, sequence), new byte[0]);
  }
}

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
import retile.tile.FakeHost;
import retile.tile.SteppedNetwork;
import retile.tile.TestSystems;
import retile.tile.plan.EpochState;
import retile.tile.plan.NodeId;
import retile.tile.wire.Message;
import retile.tile.wire.Snapshot;

class SnapshotTest {
  private static final NodeId PUMP = NodeId.parse("pump", "1");
  private static final EpochState EPOCH = TestSystems.epoch(1, TestSystems.view(), "1");

  private final FakeHost fake = new FakeHost();
  private final SteppedNetwork network = new SteppedNetwork();
  private final SnapshotStore store = new SnapshotStore(network.endpoint(0), fake.host(), EPOCH, 0);
  private final List<Optional<Snapshot.Version>> found = new ArrayList<>();
  private final SnapshotFetch fetch =
      new SnapshotFetch(
          network.endpoint(0),
          store,
          PUMP,
          9,
          snapshot -> found.add(snapshot.map(Snapshot::version)));

  @Test
  void aSaveIsSentToEachBackupTileUntilItAcknowledges() {
    store.enter(EPOCH);
    store.save(PUMP, Snapshot.Lineage.UNNAMED, 1, new byte[] {5});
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
    NodeId unknown = NodeId.parse("other", "1");
    store.onStoreRequest(1, new Message.StoreSnapshot(PUMP, snapshot(2, 1)));
    store.onStoreRequest(2, new Message.StoreSnapshot(PUMP, snapshot(1, 99)));
    store.onStoreRequest(3, new Message.StoreSnapshot(unknown, snapshot(1, 1)));
    assertEquals(new Snapshot.Version(2, 1), store.get(PUMP).version());
    assertNull(store.get(unknown));
    assertEquals(List.of(), network.received(3, Message.SnapshotStored.class));
  }

  @Test
  void aFetchEndsWithTheNewestOnceEveryMemberHasAnswered() {
    fetch.onReply(0, new Message.SnapshotReply(9, null, null));
    fetch.onReply(1, new Message.SnapshotReply(9, snapshot(1, 7), null));
    fetch.onReply(2, new Message.SnapshotReply(9, snapshot(1, 6), null));
    fetch.onReply(3, new Message.SnapshotReply(8, snapshot(5, 5), null));
    assertFalse(fetch.advance(EPOCH), "an answer to another fetch does not count");
    fetch.onReply(3, new Message.SnapshotReply(9, null, null));
    assertTrue(fetch.advance(EPOCH));
    assertEquals(List.of(Optional.of(new Snapshot.Version(1, 7))), found);
  }

  @Test
  void aFetchNeedsAQuorumHoweverLongItWaits() {
    fetch.onReply(0, new Message.SnapshotReply(9, null, null));
    network.run(1_000, () -> assertFalse(fetch.advance(EPOCH)));
    fetch.onReply(1, new Message.SnapshotReply(9, null, null));
    assertTrue(fetch.advance(EPOCH));
    assertEquals(List.of(Optional.empty()), found);
  }

  @Test
  void theOldCopysTileIsGivenFourTimeouts() {
    EpochState moved = TestSystems.epoch(2, TestSystems.view(), "2");
    List.of(1, 2, 3).forEach(tile -> fetch.onReply(tile, new Message.SnapshotReply(9, null, null)));
    network.run(790, () -> assertFalse(fetch.advance(moved)));
    network.run(10, () -> assertTrue(fetch.advance(moved)));
  }

  @Test
  void aFetchWaitsForAsLongAsAnOldCopySaysSo() {
    List.of(0, 1, 2).forEach(tile -> fetch.onReply(tile, new Message.SnapshotReply(9, null, null)));

    network.run(
        5_000,
        () -> {
          fetch.onPending(3, new Message.SnapshotPending(9));
          assertFalse(fetch.advance(EPOCH));
        });
    network.run(800);
    assertTrue(fetch.advance(EPOCH));
  }

  @Test
  void aFetchWaitsThreeSecondsForAFaultyTileThatIsKnownToHoldTheSnapshot() {
    EpochState faulty = TestSystems.epoch(2, TestSystems.view(3), "1");
    Snapshot.Marker marker = new Snapshot.Marker(new Snapshot.Version(1, 7), List.of(3));
    Snapshot.Past past = new Snapshot.Past(marker, Snapshot.NEVER_REMOVED, false);
    List.of(0, 1, 2).forEach(tile -> fetch.onReply(tile, new Message.SnapshotReply(9, null, past)));

    network.run(2_990, () -> assertFalse(fetch.advance(faulty)));
    assertFalse(network.received(3, Message.FetchSnapshot.class).isEmpty());
    network.run(10, () -> assertTrue(fetch.advance(faulty)));
  }

  @Test
  void aLaterLineageNeverWinsUnlessTheNodeWasRemovedInBetween() {
    Snapshot first = inLineage(1, Snapshot.NEVER_REMOVED);
    store.keep(PUMP, first);

    assertFalse(store.keep(PUMP, inLineage(5, Snapshot.NEVER_REMOVED)));
    assertTrue(store.keep(PUMP, inLineage(5, 4)));
    assertFalse(store.keep(PUMP, first));
  }

  private static Snapshot inLineage(long epoch, long removedIn) {
    return new Snapshot(
        new Snapshot.Version(new Snapshot.Lineage(epoch, 1, removedIn), epoch, 2), new byte[0]);
  }

  private static Snapshot snapshot(long epoch, long sequence) {
    return new Snapshot(new Snapshot.Version(epoch, sequence), new byte[0]);
  }
}

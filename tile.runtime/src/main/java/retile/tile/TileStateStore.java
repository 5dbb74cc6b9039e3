package retile.tile;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Optional;
import retile.api.host.Event;
import retile.api.host.Storage;
import retile.tile.agreement.AcceptorState;
import retile.tile.host.TileHost;
import retile.tile.plan.EpochState;
import retile.tile.plan.PeerIndex;
import retile.tile.plan.Proposal;
import retile.tile.plan.View;
import retile.tile.wire.MalformedException;
import retile.tile.wire.StateCodec;
import retile.tile.wire.StoredState;

/** A tile's stored state. Each change is on disk when its method returns. */
final class TileStateStore {
  private final Storage storage;
  private final StateCodec codec;
  private final boolean firstBoot;
  private StoredState state;

  /**
   * Reads the state and counts this boot. A tile whose state is gone or torn may have made promises
   * that it no longer knows, so it becomes a new incarnation, which no plan has admitted yet.
   *
   * @throws UncheckedIOException if the state cannot be read or written, or is another system's
   */
  TileStateStore(PeerIndex peers, TileHost host) {
    storage = host.storage();
    codec = new StateCodec(peers);
    Optional<StoredState> found;
    try {
      Optional<byte[]> bytes = storage.read();
      firstBoot = bytes.isPresent() && bytes.get().length == 0;
      found = bytes.isPresent() ? codec.decode(bytes.get()) : Optional.empty();
    } catch (IOException unreadable) {
      throw new UncheckedIOException(
          "cannot read the stored state: " + unreadable.getMessage(), unreadable);
    } catch (MalformedException foreign) {
      throw new UncheckedIOException(
          "cannot use the stored state: " + foreign.getMessage(), new IOException(foreign));
    }
    if (found.isPresent()) {
      StoredState old = found.get();
      state =
          new StoredState(old.incarnation(), old.boots() + 1, old.committed(), old.acceptorState());
    } else {
      EpochState initial = EpochState.initial(peers);
      long incarnation = firstBoot ? 0 : host.random().nextLong(1, Long.MAX_VALUE);
      state =
          new StoredState(
              incarnation, 0, initial.committed(), AcceptorState.none(initial.firstBallot()));
      if (!firstBoot) {
        host.events()
            .emit(new Event.Notice("state-lost", "no vote until a plan admits this tile again"));
      }
    }
    write(state);
  }

  StoredState state() {
    return state;
  }

  /** Returns whether the tile has never run before. */
  boolean isFirstBoot() {
    return firstBoot;
  }

  /** Returns whether a view admits this incarnation of the tile. */
  boolean isAdmitted(View view, int self) {
    return view.incarnation(self) == state.incarnation();
  }

  void storeAcceptorState(AcceptorState<Proposal> acceptorState) {
    write(new StoredState(state.incarnation(), state.boots(), state.committed(), acceptorState));
  }

  void commit(EpochState epochState) {
    write(
        new StoredState(
            state.incarnation(),
            state.boots(),
            epochState.committed(),
            AcceptorState.none(epochState.firstBallot())));
  }

  private void write(StoredState next) {
    try {
      storage.write(codec.encode(next));
    } catch (IOException unwritable) {
      throw new UncheckedIOException(
          "cannot write the stored state: " + unwritable.getMessage(), unwritable);
    }
    state = next;
  }
}

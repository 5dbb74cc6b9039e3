package retile.tile.update;

import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import retile.api.model.Application;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.EpochState;
import retile.tile.wire.Message;

/**
 * Fetches the versions that this tile has missed from one healthy tile after the other, and gives
 * others its own.
 */
public final class VersionExchange {
  /** A list that no tile has any more is asked for once in so many timeouts. */
  private static final int LONGEST_WAIT_TIMEOUTS = 25;

  private final PeerEndpoint endpoint;
  private final Supplier<VersionArchive> archive;
  private final Consumer<VersionArchive> store;
  private int asked;
  private int unanswered;
  private long askAt;

  /** Reads the tile's archive, and stores it when it has grown. */
  public VersionExchange(
      PeerEndpoint endpoint, Supplier<VersionArchive> archive, Consumer<VersionArchive> store) {
    this.endpoint = endpoint;
    this.archive = archive;
    this.store = store;
    asked = endpoint.self();
  }

  /** Takes a list, or a request for one. */
  public void receive(int from, Message.VersionCopy copy) {
    List<Application> given = copy.applications();
    if (given == null) {
      archive
          .get()
          .find(copy.number())
          .ifPresent(list -> endpoint.send(from, new Message.VersionCopy(copy.number(), list)));
    } else if (archive.get().missing().contains(copy.number())) {
      store.accept(archive.get().with(copy.number(), given));
    }
  }

  /** Asks for what is missing. */
  public void tick(EpochState epochState) {
    if (endpoint.now() < askAt) {
      return;
    }
    List<Integer> missing = archive.get().missing();
    unanswered = missing.isEmpty() ? 0 : unanswered + 1;
    BitSet healthy = endpoint.peers().healthy(epochState.view());
    askAt =
        endpoint.now()
            + endpoint.peers().intervals().timeoutMillis()
                * (unanswered > 2 * healthy.cardinality() ? LONGEST_WAIT_TIMEOUTS : 1);
    healthy.clear(endpoint.self());
    if (!missing.isEmpty() && !healthy.isEmpty()) {
      asked = healthy.nextSetBit(asked + 1 < healthy.length() ? asked + 1 : 0);
      missing.forEach(number -> endpoint.send(asked, new Message.VersionCopy(number, null)));
    }
  }
}

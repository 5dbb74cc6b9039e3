package retile.tile.stop;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import retile.tile.net.PeerEndpoint;
import retile.tile.wire.Message;

/** What the tiles that stop with the cluster have last said. */
final class StoppingTiles {
  private record HeardStopping(Message.Stopping message, long at) {}

  private final PeerEndpoint endpoint;
  private final Map<Integer, HeardStopping> heard = new HashMap<>();

  StoppingTiles(PeerEndpoint endpoint) {
    this.endpoint = endpoint;
  }

  void onStopping(int from, Message.Stopping message) {
    heard.put(from, new HeardStopping(message, endpoint.now()));
  }

  /** Returns whether a tile has said that it stops under the plan of an epoch. */
  boolean anyUnder(long epoch) {
    return heard.values().stream().anyMatch(each -> each.message().epoch() == epoch);
  }

  /**
   * Returns the applications that a tile has yet to stop, if it has said so within so many
   * timeouts.
   */
  Optional<List<String>> remaining(int tile, int timeouts) {
    return Optional.ofNullable(heard.get(tile))
        .filter(
            last ->
                endpoint.now() - last.at()
                    < timeouts * endpoint.peers().intervals().timeoutMillis())
        .map(last -> last.message().applications());
  }
}

package retile.tile.allocator;

import java.util.HashMap;
import java.util.Map;
import retile.tile.agreement.Ballot;
import retile.tile.agreement.Majority;
import retile.tile.net.PeerEndpoint;

/** The tiles that are up but whose allocator component is stopped. Each must keep saying so. */
public final class StoppedAllocators {
  private final PeerEndpoint endpoint;
  private final AllocatorFactory own;
  private final Map<Integer, Long> heardAt = new HashMap<>();

  StoppedAllocators(PeerEndpoint endpoint, AllocatorFactory own) {
    this.endpoint = endpoint;
    this.own = own;
  }

  /** Returns whether a tile, which may be this one, cannot run an allocator replica. */
  public boolean contains(int tile) {
    if (tile == endpoint.self()) {
      return !own.isAvailable();
    }
    Long at = heardAt.get(tile);
    return at != null && endpoint.now() - at < endpoint.peers().intervals().timeoutMillis();
  }

  /** Returns whether so many of a ballot's allocators are stopped that the rest are no majority. */
  boolean block(Ballot ballot) {
    long stopped = ballot.allocators().stream().filter(this::contains).count();
    return stopped > 0
        && !Majority.holds(ballot.allocators().size() - stopped, ballot.allocators().size());
  }

  void onAnnouncement(int tile) {
    heardAt.put(tile, endpoint.now());
  }
}

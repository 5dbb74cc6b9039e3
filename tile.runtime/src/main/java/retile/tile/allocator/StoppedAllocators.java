package retile.tile.allocator;

import java.util.HashMap;
import java.util.Map;
import retile.tile.agreement.Ballot;
import retile.tile.agreement.Majority;
import retile.tile.net.PeerEndpoint;

/** The tiles that are up but whose allocator component is stopped. Each must keep saying so. */
public final class StoppedAllocators {
  private final PeerEndpoint station;
  private final AllocatorFactory own;
  private final Map<Integer, Long> heardAt = new HashMap<>();

  StoppedAllocators(PeerEndpoint station, AllocatorFactory own) {
    this.station = station;
    this.own = own;
  }

  /** Returns whether a tile, which may be this one, cannot run an allocator replica. */
  public boolean contains(int tile) {
    if (tile == station.self()) {
      return !own.isAvailable();
    }
    Long at = heardAt.get(tile);
    return at != null && station.now() - at < station.roster().pace().timeout();
  }

  /** Returns whether so many of a ballot's allocators are stopped that the rest are no majority. */
  boolean block(Ballot ballot) {
    long stopped = ballot.allocators().stream().filter(this::contains).count();
    return stopped > 0
        && !Majority.holds(ballot.allocators().size() - stopped, ballot.allocators().size());
  }

  void onAnnouncement(int tile) {
    heardAt.put(tile, station.now());
  }
}

package retile.api.allocation;

import java.util.List;
import java.util.OptionalLong;

/**
 * A valid plan's standing under every criterion but the last, which is the order of tiles.
 *
 * @param dropped the instances that do not run, in priority order
 * @param moves the nodes of running instances whose tile differs from the previous plan
 * @param distance the hops from each running allocator to every tile of the region, summed
 * @param crowding the pairs of nodes that share a tile; nothing if the platform is not shared
 */
public record Score(List<String> dropped, int moves, long distance, OptionalLong crowding) {
  /** Copies the list. */
  public Score {
    dropped = List.copyOf(dropped);
  }

  /** Describes a plan on a platform that is not shared. */
  public Score(List<String> dropped, int moves, long distance) {
    this(dropped, moves, distance, OptionalLong.empty());
  }
}

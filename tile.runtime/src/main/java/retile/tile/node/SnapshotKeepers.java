package retile.tile.node;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import retile.tile.plan.EpochState;
import retile.tile.plan.NodeId;
import retile.tile.plan.PeerIndex;
import retile.tile.plan.View;

/** Chooses the tiles that keep copies of a node's snapshot. Every tile chooses alike. */
final class SnapshotKeepers {
  private static final int KEEPERS = 3;

  private SnapshotKeepers() {}

  /**
   * Returns the node's own tile, if it is placed, and then its keepers. They are healthy tiles, as
   * far as possible outside the node's zones and each other's, and otherwise spread evenly.
   */
  static List<Integer> holders(EpochState epochState, NodeId node) {
    PeerIndex peers = epochState.peers();
    View view = epochState.view();
    int[] tiles = peers.tiles().stream().toArray();
    int count = tiles.length;
    int home = epochState.tileOf(node);
    int origin =
        home >= 0
            ? Arrays.binarySearch(tiles, home)
            : Math.floorMod(node.toString().hashCode(), count);
    int[] ring =
        IntStream.rangeClosed(1, count)
            .map(step -> tiles[(origin + step) % count])
            .filter(tile -> tile != home && !view.isFaulty(tile))
            .toArray();
    List<Integer> own = home >= 0 ? List.of(home) : List.of();
    List<Integer> holders = new ArrayList<>(own);
    Comparator<Integer> order =
        Comparator.comparing((Integer tile) -> view.leaving().contains(tile))
            .thenComparing(tile -> sharedZones(peers, tile, own))
            .thenComparing(tile -> sharedZones(peers, tile, holders));
    for (int nth = 1; nth <= Math.min(KEEPERS, ring.length); nth++) {
      int first = nth * ring.length / (KEEPERS + 1);
      IntStream.range(first, first + ring.length)
          .mapToObj(index -> ring[index % ring.length])
          .filter(tile -> !holders.contains(tile))
          .reduce((best, next) -> order.compare(next, best) < 0 ? next : best)
          .ifPresent(holders::add);
    }
    return List.copyOf(holders);
  }

  private static long sharedZones(PeerIndex peers, int tile, List<Integer> others) {
    Collection<Set<String>> zones = peers.platform().zones().values();
    return zones.stream()
        .filter(zone -> zone.contains(peers.name(tile)))
        .mapToLong(zone -> others.stream().map(peers::name).filter(zone::contains).count())
        .sum();
  }
}

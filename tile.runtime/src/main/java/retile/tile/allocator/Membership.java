package retile.tile.allocator;

import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import retile.api.model.SystemSpec;
import retile.api.quorum.Quorum;
import retile.tile.agreement.Members;
import retile.tile.plan.PeerIndex;
import retile.tile.plan.View;

/**
 * Chooses the faulty tiles that stay members, so that the members are never fewer than {@code
 * min-members}.
 */
final class Membership {
  private Membership() {}

  /**
   * Returns a view with its faulty members filled in. The present members come first, since they
   * failed last, and of those the blamed ones, since they are up.
   *
   * <p>A faulty tile that is no member now is added only to make up three, and only while the
   * healthy ones stay a quorum. After planning is restarted with few tiles, the lost ones would
   * otherwise be voted in until nobody can plan. A new tile is not added before it has been heard.
   */
  static View fill(View view, Members present, PeerIndex index) {
    PeerIndex peers = index.under(view);
    BitSet healthy = peers.tiles();
    view.faulty().forEach(healthy::clear);
    int missing = peers.minMembers() - healthy.cardinality();
    if (missing <= 0) {
      return view.faultyMembers().isEmpty() ? view : view.withFaultyMembers(List.of());
    }

    BitSet members = (BitSet) healthy.clone();
    List<Integer> candidates =
        view.faulty().stream()
            .filter(
                tile -> peers.isTile(tile) && (!peers.isAdded(tile) || view.incarnation(tile) != 0))
            .sorted(
                Comparator.comparing((Integer tile) -> !present.contains(tile))
                    .thenComparing(tile -> !view.blamed().contains(tile)))
            .limit(missing)
            .toList();
    for (int tile : candidates) {
      members.set(tile);
      if (!present.contains(tile)
          && (members.cardinality() > SystemSpec.DEFAULT_MIN_MEMBERS
              || !Quorum.holds(members, healthy))) {
        members.clear(tile);
      }
    }
    members.andNot(healthy);
    return view.withFaultyMembers(members.stream().boxed().toList());
  }
}

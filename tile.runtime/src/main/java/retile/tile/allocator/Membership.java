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
   * otherwise be voted in until nobody can plan.
   */
  static View fill(View view, Members present, PeerIndex peers) {
    int missing = peers.minMembers() - (peers.tileCount() - view.faulty().size());
    if (missing <= 0) {
      return view.faultyMembers().isEmpty() ? view : view.withFaultyMembers(List.of());
    }
    BitSet healthy = peers.healthy(view);
    BitSet members = (BitSet) healthy.clone();
    List<Integer> candidates =
        view.faulty().stream()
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

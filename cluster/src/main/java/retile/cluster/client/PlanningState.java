package retile.cluster.client;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import retile.api.quorum.Quorum;

/**
 * What the next plan depends on. Tiles are positions, and no set is changed.
 *
 * @param neighbours for each tile, the other ends of its links that are not known to be cut
 * @param minMembers the number below which the members do not fall
 * @param members the newest plan's
 * @param voters the tiles that are up and have their state, members or not
 * @param healthy the tiles that are up and not blamed
 * @param allocators the tiles of which one must be up, if there are no stand-ins
 * @param shared whether tiles are shared, so that one healthy tile is a region
 */
record PlanningState(
    List<BitSet> neighbours,
    int minMembers,
    BitSet members,
    BitSet voters,
    BitSet healthy,
    Optional<BitSet> allocators,
    boolean shared) {

  boolean hasRegion() {
    return failuresThatEndTheRegion(1) > 0;
  }

  /** Counts no further than a limit. */
  private int failuresThatEndTheRegion(int limit) {
    return shared
        ? Math.min(limit, healthy.cardinality())
        : VertexCover.size(neighbours, healthy, limit);
  }

  /** Returns the margin; nothing if no plan can be made now. */
  Optional<FailureMargin> margin() {
    if (!survives(0)) {
      return Optional.empty();
    }
    int atOnce = Math.min(spareVoters(), spareAllocators());
    int whileLinked =
        Math.min(
            healthy.cardinality() - (shared ? 1 : 2),
            Math.min(spareVotersInTurn(), spareAllocators()));
    int inTurn = failuresThatEndTheRegion(whileLinked + 1) - 1;
    return Optional.of(new FailureMargin(Math.min(atOnce, inTurn), inTurn, whileLinked));
  }

  /**
   * Returns sets of absent tiles, each of which would let planning go on or, if it does go on, let
   * it survive one more failure. They are all the single tiles that would, or else one set that has
   * no tile to spare. There are none if there is a margin, or if no return would help.
   */
  List<BitSet> remedies(BitSet absent) {
    if (survives(1)) {
      return List.of();
    }
    boolean stopped = !survives(0);
    List<BitSet> singles =
        absent.stream()
            .mapToObj(tile -> with(new BitSet(), tile))
            .filter(tile -> isRemedy(tile, stopped))
            .toList();
    if (!singles.isEmpty() || !isRemedy(absent, stopped)) {
      return singles;
    }
    // The latest go first, since the earliest member breaks a tie.
    BitSet needed = (BitSet) absent.clone();
    for (int tile = needed.length() - 1; tile >= 0; tile = needed.previousSetBit(tile - 1)) {
      needed.clear(tile);
      needed.set(tile, !isRemedy(needed, stopped));
    }
    return List.of(needed);
  }

  private boolean isRemedy(BitSet returned, boolean stopped) {
    PlanningState next =
        new PlanningState(
            neighbours,
            minMembers,
            members,
            union(voters, returned),
            union(healthy, returned),
            allocators,
            shared);
    return stopped ? next.survives(0) : next.afterPlan().survives(1);
  }

  private boolean survives(int failures) {
    return Math.min(spareVoters(), spareAllocators()) >= failures
        && failuresThatEndTheRegion(failures + 1) > failures;
  }

  /** Returns -1 without a quorum. In the worst case the earliest member fails, so no tie holds. */
  private int spareVoters() {
    return Quorum.holds(members, voters)
        ? Math.max(0, countAmong(members, voters) - members.cardinality() / 2 - 1)
        : -1;
  }

  /** Each failure costs one member, until there are {@code minMembers} and they stay the same. */
  private int spareVotersInTurn() {
    int aboveMinimum = countAmong(members, voters) - minMembers;
    if (aboveMinimum >= 0) {
      return aboveMinimum + (minMembers - 1) / 2;
    }
    return members.cardinality() > minMembers
        ? Math.max(spareVoters(), afterPlan().spareVoters())
        : spareVoters();
  }

  private int spareAllocators() {
    return allocators.map(tiles -> countAmong(tiles, voters) - 1).orElse(Integer.MAX_VALUE);
  }

  /** Chooses the members as the allocators do: the healthy tiles, then the present members. */
  private PlanningState afterPlan() {
    List<Integer> faulty = new ArrayList<>();
    for (int tile = 0; tile < neighbours.size(); tile++) {
      if (!healthy.get(tile)) {
        faulty.add(tile);
      }
    }
    faulty.sort(
        Comparator.comparing((Integer tile) -> !members.get(tile))
            .thenComparing(tile -> !voters.get(tile)));
    BitSet next = (BitSet) healthy.clone();
    for (int tile : faulty.subList(0, Math.max(0, minMembers - healthy.cardinality()))) {
      next.set(tile, members.get(tile) || Quorum.holds(with(next, tile), healthy));
    }
    return new PlanningState(
        neighbours, minMembers, next, union(voters, healthy), healthy, allocators, shared);
  }

  private static int countAmong(BitSet some, BitSet others) {
    return (int) some.stream().filter(others::get).count();
  }

  private static BitSet with(BitSet tiles, int tile) {
    BitSet more = (BitSet) tiles.clone();
    more.set(tile);
    return more;
  }

  private static BitSet union(BitSet some, BitSet others) {
    BitSet all = (BitSet) some.clone();
    all.or(others);
    return all;
  }
}

package retile.api.quorum;

import java.util.BitSet;

/** How many members it takes to commit a plan. */
public final class Quorum {
  private Quorum() {}

  /**
   * Returns whether the tiles that are present include most members, or exactly half of them with
   * the earliest. Any two such sets share a member.
   *
   * @param members the members, by position on the platform
   * @param present the tiles that answer; those that are not members do not count
   */
  public static boolean holds(BitSet members, BitSet present) {
    BitSet counted = (BitSet) members.clone();
    counted.and(present);
    int margin = 2 * counted.cardinality() - members.cardinality();
    return margin > 0 || (margin == 0 && !counted.isEmpty() && counted.get(members.nextSetBit(0)));
  }
}

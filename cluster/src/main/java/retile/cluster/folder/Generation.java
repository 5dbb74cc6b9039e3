package retile.cluster.folder;

import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import retile.api.model.SystemSpec;
import retile.api.quorum.Quorum;

/**
 * The time from one founding of the agreement to the next.
 *
 * @param cluster the id of the cluster
 * @param number 1 until planning is restarted
 * @param id unique to this generation; the first has the cluster's
 * @param system what the generation's first plan is solved for
 * @param absent the tiles that have no vote on that plan
 */
public record Generation(
    String cluster, int number, String id, SystemSpec system, Set<String> absent) {
  /** Copies the set. */
  public Generation {
    absent = Set.copyOf(absent);
  }

  /** Returns the tiles that vote on the first plan, in the platform's order. */
  public List<String> firstMembers() {
    return system.problem().platform().tiles().stream()
        .filter(tile -> !absent.contains(tile))
        .toList();
  }

  /** Applies {@linkplain Quorum the agreement's rule} to names in the platform's order. */
  public static boolean isQuorum(List<String> members, Collection<String> present) {
    BitSet all = new BitSet();
    BitSet there = new BitSet();
    for (int member = 0; member < members.size(); member++) {
      all.set(member);
      there.set(member, present.contains(members.get(member)));
    }
    return Quorum.holds(all, there);
  }
}

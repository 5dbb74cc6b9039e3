package retile.tile.fencing;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import retile.tile.plan.EpochState;
import retile.tile.plan.View;

/** Finds out when the leases of the tiles that the plan holds for faulty have run out. */
final class FaultyTileLeases {
  private static final long LONG_AGO = Long.MIN_VALUE / 2;

  /** A tile that is faulty in all plans since some epoch. Times are on the lease clock. */
  private static final class Absence {
    /** The last view in which it was healthy, if this tile has seen that one. */
    private final @Nullable View lastHealthy;

    private final long lastHealthyKnownAt;

    /** Its last lease began no later than this. */
    private long renewedBy;

    /** At this time no plan had readmitted it. */
    private long faultyAt = Long.MIN_VALUE;

    Absence(@Nullable View lastHealthy, long lastHealthyKnownAt, long renewedBy) {
      this.lastHealthy = lastHealthy;
      this.lastHealthyKnownAt = lastHealthyKnownAt;
      this.renewedBy = renewedBy;
    }
  }

  private final Map<Integer, Absence> absences = new TreeMap<>();
  private @Nullable EpochState known;
  private long knownAt;

  /** When the leases of an earlier, longer timing have surely ended. */
  private long formerLeasesEnd = LONG_AGO;

  /** Takes a newer plan. If this tile has missed one, any other may have been healthy in it. */
  void follow(EpochState next, long now) {
    View last = known != null && known.epoch() + 1 == next.epoch() ? known.view() : null;
    absences.keySet().removeIf(tile -> last == null || !next.view().isFaulty(tile));
    // A tile that this plan adds has never had a lease.
    int oldTiles = last == null ? Integer.MAX_VALUE : next.peers().under(last).size();
    next.view()
        .faulty()
        .forEach(
            tile ->
                absences.computeIfAbsent(
                    tile, unused -> new Absence(last, knownAt, tile < oldTiles ? now : LONG_AGO)));
    long formerMillis = next.view().operatorSettings().formerLeaseWaitMillis();
    if (formerMillis > 0
        && (known == null
            || known.peers().configuration().revision()
                != next.peers().configuration().revision())) {
      formerLeasesEnd = Math.max(formerLeasesEnd, now + formerMillis);
    }
    known = next;
    knownAt = now;
  }

  /**
   * Learns from a round of this tile's own, under the newest plan. A lease that began after its
   * tile's last healthy plan was known needed a quorum of that plan's members. So when such a
   * quorum has long been quiet, the wait need not count from the commit.
   */
  void learnFrom(LeaseRound round) {
    absences.forEach(
        (tile, absence) -> {
          if (round.provesNoPlanBreaks(view -> view.isFaulty(tile))) {
            absence.faultyAt = Math.max(absence.faultyAt, round.sentAt());
          }
          if (absence.lastHealthy != null) {
            round
                .quorumQuietSince(absence.lastHealthy)
                .ifPresent(
                    quiet ->
                        absence.renewedBy =
                            Math.min(
                                absence.renewedBy, Math.max(quiet, absence.lastHealthyKnownAt)));
          }
        });
  }

  /** Returns the time by which the last lease of every faulty tile had begun. */
  long renewedBy() {
    return absences.values().stream().mapToLong(this::renewedBy).max().orElse(Long.MIN_VALUE);
  }

  /**
   * A lease of an earlier, longer timing counts as one of the present timing that ends when it
   * does.
   */
  private long renewedBy(Absence absence) {
    return known == null
        ? absence.renewedBy
        : Math.max(
            absence.renewedBy, formerLeasesEnd - known.peers().intervals().leaseWaitMillis());
  }

  /**
   * Returns the faulty tiles whose last lease is not known to be so old. Waiting is not enough: a
   * tile that is readmitted meanwhile renews its lease, so it must have been faulty after the wait.
   */
  List<Integer> renewedWithin(long waitMillis) {
    return absences.entrySet().stream()
        .filter(entry -> entry.getValue().faultyAt < renewedBy(entry.getValue()) + waitMillis)
        .map(Map.Entry::getKey)
        .toList();
  }
}

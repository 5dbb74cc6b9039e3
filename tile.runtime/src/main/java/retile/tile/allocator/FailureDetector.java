package retile.tile.allocator;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import retile.tile.net.PeerEndpoint;
import retile.tile.net.PeerLiveness;
import retile.tile.plan.EpochState;
import retile.tile.plan.PeerIndex;
import retile.tile.plan.ProtocolIntervals;
import retile.tile.plan.View;
import retile.tile.wire.Message;

/**
 * One allocator's view of the platform. It is held back while a probe is still open, so that faults
 * that strike together give one plan, and a crash is not first taken for four cut links.
 */
final class FailureDetector {
  private final PeerEndpoint station;
  private final PeerIndex roster;
  private final ProtocolIntervals pace;
  private final PeerLiveness contacts;
  private final BlameEvidence charges;
  private final OrderRequests petitions;
  private final ReadmissionDelay tileProbation;
  private final ReadmissionDelay linkProbation;
  private final long[] linkTroubledAt;
  private @Nullable View published;
  private long publishedEpoch;
  private long agreedAt;
  private boolean settled;

  FailureDetector(
      PeerEndpoint station,
      BlameEvidence charges,
      OrderRequests petitions,
      ReadmissionDelay tileProbation,
      ReadmissionDelay linkProbation) {
    this.station = station;
    this.charges = charges;
    this.petitions = petitions;
    this.tileProbation = tileProbation;
    this.linkProbation = linkProbation;
    roster = station.roster();
    pace = roster.pace();
    contacts = station.contacts();
    agreedAt = station.now();
    linkTroubledAt = new long[roster.links()];
    Arrays.fill(linkTroubledAt, agreedAt);
  }

  /**
   * Returns the view to stand by now; none from an allocator that may itself be the one cut off.
   */
  @Nullable View look(EpochState term) {
    long now = station.now();
    boolean hasQuorum = hasQuorum(term);
    if (!hasQuorum || publishedEpoch != term.epoch()) {
      published = null;
      publishedEpoch = term.epoch();
      agreedAt = now;
    }
    if (!hasQuorum) {
      // When contact returns, each member gets a round of probes before it counts as lost.
      term.members().all().stream().forEach(member -> contacts.expect(member, now - pace.doubt()));
      return null;
    }
    View seen = survey(term);
    boolean startingUp = term.epoch() == 0 && now < pace.startUp() + pace.timeout();
    if (settled
        || seen.equals(published)
        || (!startingUp && now - agreedAt >= pace.timeout() * 3 / 4)) {
      published = seen;
      agreedAt = now;
    }
    return published;
  }

  private boolean hasQuorum(EpochState term) {
    BitSet inContact = new BitSet();
    for (int tile = 0; tile < roster.tiles(); tile++) {
      inContact.set(tile, !contacts.isDoubtful(tile));
    }
    return term.members().isQuorum(inContact);
  }

  private View survey(EpochState term) {
    settled = true;
    View committed = term.view();
    BitSet faulty = new BitSet();
    List<Integer> blamed = new ArrayList<>();
    List<Integer> leaving = new ArrayList<>();
    Map<Integer, Long> incarnations = new TreeMap<>(committed.incarnations());
    for (int tile = 0; tile < roster.tiles(); tile++) {
      Message.Report report = contacts.report(tile);
      if (isBlamed(term, tile, report)) {
        blamed.add(tile);
        faulty.set(tile);
      } else if (term.members().contains(tile) ? contacts.isLost(tile) : isOnProbation(tile)) {
        faulty.set(tile);
      } else {
        settled &= !contacts.isDoubtful(tile);
        if (report == null ? committed.leaving().contains(tile) : report.leaving()) {
          leaving.add(tile);
        }
      }
      if (report != null && report.incarnation() != 0 && !contacts.isDoubtful(tile)) {
        incarnations.put(tile, report.incarnation());
      }
    }
    List<Integer> links = new ArrayList<>();
    for (int link = 0; link < roster.links(); link++) {
      if (!faulty.get(roster.end(link, 0))
          && !faulty.get(roster.end(link, 1))
          && isFaulty(committed, link)) {
        links.add(link);
      }
    }
    return new View(
        faulty.stream().boxed().toList(),
        blamed,
        links,
        incarnations,
        leaving,
        petitions.next(term));
  }

  private boolean isBlamed(EpochState term, int tile, Message.@Nullable Report report) {
    if (!term.view().blamed().contains(tile)) {
      return charges.standAgainst(tile);
    }
    return report == null
        || report.epoch() != term.epoch()
        || !report.cleared()
        || contacts.isDoubtful(tile);
  }

  private boolean isOnProbation(int tile) {
    return contacts.steadyMillis(tile) < tileProbation.millis(tile);
  }

  private boolean isFaulty(View committed, int link) {
    int a = roster.end(link, 0);
    int b = roster.end(link, 1);
    Message.Report fromA = contacts.report(a);
    Message.Report fromB = contacts.report(b);
    boolean deaf =
        (fromA != null && fromA.deaf().contains(b)) || (fromB != null && fromB.deaf().contains(a));
    boolean unsure =
        fromA == null || fromB == null || fromA.unsure().contains(b) || fromB.unsure().contains(a);
    if (deaf) {
      linkTroubledAt[link] = station.now();
    }
    if (Collections.binarySearch(committed.links(), link) >= 0) {
      return unsure || station.now() - linkTroubledAt[link] < linkProbation.millis(link);
    }
    // An end that was itself silent a moment ago explains the deafness, and the report will change.
    boolean faulty =
        deaf
            && Math.min(contacts.calmMillis(a), contacts.calmMillis(b)) >= pace.heartbeat() * 3 / 2;
    settled &= faulty || !(deaf || unsure);
    return faulty;
  }
}

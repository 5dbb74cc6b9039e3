package retile.tile.net;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import retile.tile.agreement.Ballot;
import retile.tile.plan.PeerIndex;
import retile.tile.plan.ProtocolIntervals;
import retile.tile.wire.Message;

/** Keeps this peer's own report: its epoch, its ballot, and which neighbours it fails to hear. */
final class HeartbeatReporter {
  private enum LinkState {
    HEARD,
    SUSPECTED,
    SILENT
  }

  private final ProtocolIntervals intervals;
  private final RunningTimeClock clock;
  private final Router router;
  private final int[] neighbours;
  private final LinkState[] linkStates;
  private Message.Report report;

  HeartbeatReporter(
      PeerIndex peers,
      int self,
      RunningTimeClock clock,
      Router router,
      PeerEndpoint.BootId bootId) {
    this.clock = clock;
    this.router = router;
    intervals = peers.intervals();
    neighbours = peers.neighbours(self);
    linkStates = new LinkState[neighbours.length];
    Arrays.fill(linkStates, LinkState.SUSPECTED);
    long sequence = bootId.boots() << Integer.SIZE;
    report =
        new Message.Report(
            bootId.incarnation(),
            sequence,
            0,
            Ballot.first(List.of()),
            List.of(),
            neighboursIn(LinkState.SUSPECTED),
            false,
            false);
  }

  Message.Report report() {
    return report;
  }

  /** Revises the report. */
  void describe(long epoch, Ballot ballot, boolean passedTests, boolean leaving) {
    report =
        new Message.Report(
            report.incarnation(),
            report.sequence() + 1,
            epoch,
            ballot,
            neighboursIn(LinkState.SILENT),
            neighboursIn(LinkState.SUSPECTED),
            passedTests,
            leaving);
  }

  /** Looks at each link, and returns whether the report has changed. */
  boolean checkLinks() {
    boolean changed = false;
    for (int i = 0; i < neighbours.length; i++) {
      long silenceMillis = clock.since(router.heardDirectlyAt(neighbours[i]));
      boolean overdue = Math.min(silenceMillis, clock.now()) >= intervals.timeoutMillis();
      LinkState found =
          silenceMillis < intervals.suspicionMillis()
              ? LinkState.HEARD
              : overdue ? LinkState.SILENT : LinkState.SUSPECTED;
      changed |= found != linkStates[i];
      linkStates[i] = found;
    }
    if (changed) {
      describe(report.epoch(), report.ballot(), report.passedTests(), report.leaving());
    }
    return changed;
  }

  private List<Integer> neighboursIn(LinkState wanted) {
    return IntStream.range(0, neighbours.length)
        .filter(i -> linkStates[i] == wanted)
        .mapToObj(i -> neighbours[i])
        .toList();
  }
}

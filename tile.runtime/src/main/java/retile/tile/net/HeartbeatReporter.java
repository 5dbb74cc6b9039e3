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
  private enum Hearing {
    CLEAR,
    UNSURE,
    DEAF
  }

  private final ProtocolIntervals pace;
  private final RunningTimeClock clock;
  private final Router router;
  private final int[] neighbours;
  private final Hearing[] hearing;
  private Message.Report report;

  HeartbeatReporter(
      PeerIndex roster, int self, RunningTimeClock clock, Router router, PeerEndpoint.Life life) {
    this.clock = clock;
    this.router = router;
    pace = roster.pace();
    neighbours = roster.neighbours(self);
    hearing = new Hearing[neighbours.length];
    Arrays.fill(hearing, Hearing.UNSURE);
    long sequence = life.boots() << Integer.SIZE;
    report =
        new Message.Report(
            life.incarnation(),
            sequence,
            0,
            Ballot.first(List.of()),
            List.of(),
            those(Hearing.UNSURE),
            false,
            false);
  }

  Message.Report report() {
    return report;
  }

  /** Revises the report. */
  void describe(long epoch, Ballot ballot, boolean cleared, boolean leaving) {
    report =
        new Message.Report(
            report.incarnation(),
            report.sequence() + 1,
            epoch,
            ballot,
            those(Hearing.DEAF),
            those(Hearing.UNSURE),
            cleared,
            leaving);
  }

  /** Looks at each link, and returns whether the report has changed. */
  boolean listen() {
    boolean changed = false;
    for (int i = 0; i < neighbours.length; i++) {
      long silence = clock.since(router.heardDirectlyAt(neighbours[i]));
      boolean overdue = Math.min(silence, clock.now()) >= pace.timeout();
      Hearing found =
          silence < pace.doubt() ? Hearing.CLEAR : overdue ? Hearing.DEAF : Hearing.UNSURE;
      changed |= found != hearing[i];
      hearing[i] = found;
    }
    if (changed) {
      describe(report.epoch(), report.ballot(), report.cleared(), report.leaving());
    }
    return changed;
  }

  private List<Integer> those(Hearing wanted) {
    return IntStream.range(0, neighbours.length)
        .filter(i -> hearing[i] == wanted)
        .mapToObj(i -> neighbours[i])
        .toList();
  }
}

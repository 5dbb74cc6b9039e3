package retile.console.web;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import retile.api.console.Subject;
import retile.api.host.Event;
import retile.api.status.Epoch;
import retile.api.status.FanStatus;

/** What has happened lately: plans, events, faults and the fan's samples. Thread-safe. */
final class RecentHistory {
  static final Duration SAMPLE_PERIOD = Duration.ofMillis(25);

  /** Somewhat over the half minute that the page plots. */
  private static final int MOST_SAMPLES = 1_400;

  private static final int MOST_LINES = 100;
  private static final int MOST_KINDS = 64;
  private static final int LONGEST_DETAIL = 400;
  private static final Set<String> ROUTINE = Set.of("ballot", "solver-ready");

  /** An event in words. */
  record Line(long millis, String tile, String kind, String detail) {}

  /** A moment to mark on the plot. */
  record Mark(long millis, String label, boolean isFault) {}

  record Sample(long millis, FanStatus fan) {}

  /** Everything but the samples, at one moment. */
  record Past(
      long millis,
      Optional<Epoch> epoch,
      List<PlanLog.Row> plans,
      Histogram recoveries,
      List<Line> lines,
      List<Mark> marks,
      Map<String, Long> counts) {}

  private final Subject subject;
  private final ConsoleScope vantage;
  private final InjectedFaults causes;
  private final PlanLog plans = new PlanLog();
  private final Deque<Line> lines = new ArrayDeque<>();
  private final Deque<Mark> marks = new ArrayDeque<>();
  private final Deque<Sample> samples = new ArrayDeque<>();
  private final Map<String, Long> counts = new TreeMap<>();

  RecentHistory(Subject subject, ConsoleScope vantage) {
    this.subject = subject;
    this.vantage = vantage;
    causes = new InjectedFaults(subject.system().problem().platform());
  }

  /** Takes the waiting events and one sample. Call it every {@link #SAMPLE_PERIOD}. */
  void tick() {
    Optional<FanStatus> fan = vantage.fan();
    synchronized (this) {
      catchUp();
      long millis = subject.millis();
      if (millis > 0 && fan.isPresent()) {
        keep(samples, new Sample(millis, fan.get()), MOST_SAMPLES);
      }
    }
  }

  synchronized Past past() {
    catchUp();
    return new Past(
        subject.millis(),
        plans.newest(),
        plans.rows(),
        plans.recoveries(),
        List.copyOf(lines),
        List.copyOf(marks),
        new TreeMap<>(counts));
  }

  synchronized List<Sample> samplesAfter(long millis) {
    return samples.stream().filter(sample -> sample.millis() > millis).toList();
  }

  private void catchUp() {
    subject.takeEvents().forEach(entry -> take(entry.millis(), entry.tile(), entry.event()));
    if (vantage instanceof ConsoleScope.Peer peer) {
      peer.epoch().ifPresent(epoch -> adopt(subject.millis(), peer.name(), epoch));
    }
  }

  private void take(long millis, String tile, Event event) {
    if (event instanceof Event.PlanAdopted adopted) {
      adopt(millis, tile, adopted.epoch());
    } else if (event instanceof Event.Started node) {
      plans.started(millis, tile, node);
      tell(millis, tile, "started", node.instance() + ", node " + node.node());
    } else if (event instanceof Event.Stopped node) {
      plans.stopped(tile, node);
      tell(millis, tile, "stopped", node.instance() + ", node " + node.node());
    } else if (event instanceof Event.FanChanged fan) {
      tell(millis, tile, "fan", JsonWriter.word(fan.state()));
    } else if (event instanceof Event.Notice notice) {
      if (notice.kind().equals("crash")) {
        plans.crashed(tile);
      }
      causes
          .note(millis, tile, notice)
          .ifPresent(it -> keep(marks, new Mark(millis, it.toString(), it.isFault()), MOST_LINES));
      tell(millis, tile, notice.kind(), notice.detail());
    }
  }

  private void adopt(long millis, String tile, Epoch epoch) {
    Optional<Epoch> before = plans.newest();
    if (epoch.number() <= before.map(Epoch::number).orElse(0L)) {
      return;
    }
    plans.adopt(millis, epoch, causes);
    tell(millis, tile, "plan", "epoch " + epoch.number() + ", by " + epoch.result().solver());
    List<PlanLog.Row> rows = plans.rows();
    PlanLog.Row row = rows.get(rows.size() - 1);
    // Where nobody saw the cause, the plan is the first sign of it.
    if (before.isPresent() && row.causes().isEmpty() && !row.changes().isEmpty()) {
      boolean isFault = !InjectedFaults.added(before.get().faults(), epoch.faults()).isEmpty();
      keep(marks, new Mark(millis, row.changes().get(0), isFault), MOST_LINES);
    }
  }

  private void tell(long millis, String tile, String kind, String detail) {
    counts.merge(
        counts.containsKey(kind) || counts.size() < MOST_KINDS ? kind : "other", 1L, Long::sum);
    if (!ROUTINE.contains(kind)) {
      keep(lines, new Line(millis, tile, kind, brief(detail)), MOST_LINES);
    }
  }

  /** Bounds a text that a user's bundle may have written. */
  static String brief(String text) {
    return text.length() > LONGEST_DETAIL ? text.substring(0, LONGEST_DETAIL) + "…" : text;
  }

  private static <T> void keep(Deque<T> latest, T item, int most) {
    if (latest.size() == most) {
      latest.removeFirst();
    }
    latest.addLast(item);
  }
}

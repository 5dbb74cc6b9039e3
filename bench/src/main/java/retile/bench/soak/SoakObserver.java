package retile.bench.soak;

import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;

/**
 * Passes what processes and programs write to the checks, and holds it against the present step's
 * scope.
 */
final class SoakObserver {
  private static final Pattern STACK_FRAME = Pattern.compile("\\s+at \\S+\\(.*\\)");

  private final SoakJournal journal;
  private final LiveCopies copies;
  private final AdoptedPlans plans;
  private final FencedCopies fenced;
  private final SavedCounts counts;
  private final Set<String> threw = new HashSet<>();
  private StepScope scope = new StepScope();
  private List<WitnessLine> before = List.of();
  private boolean webWasDown;

  SoakObserver(SoakJournal journal, LiveCopies copies) {
    this.journal = journal;
    this.copies = copies;
    plans = new AdoptedPlans(journal);
    fenced = new FencedCopies(journal);
    counts = new SavedCounts(journal);
  }

  SoakJson newestPlan() {
    return plans.newest();
  }

  StepScope scope() {
    return scope;
  }

  /** Returns the tiles on which the newest plan has an application's replicas. */
  List<String> tilesOf(String application) {
    SoakJson placement = newestPlan().get("placement");
    return placement.keys().stream()
        .filter(instance -> instance.matches(application + "(-\\d+)?"))
        .flatMap(instance -> placement.get(instance).texts().stream())
        .sorted()
        .toList();
  }

  /** Judges the step that has ended, and begins the next with an empty scope. */
  void endStep() {
    List<WitnessLine> now = copies.all();
    for (WitnessLine copy : before) {
      if (!scope.touches(copy)
          && !(scope.moves && !tilesOf(copy.application()).contains(copy.tile()))) {
        journal.expect(
            SoakCheck.HEALTHY_WORK, now.contains(copy), () -> copy.copy() + " has ended");
      }
    }
    if (!scope.hasFaults && !scope.stopsAll) {
      journal.expect(
          SoakCheck.ONE_REPLICA_AT_A_TIME,
          !webWasDown,
          () -> "no replica of web was ready for a while");
    }
    journal.expect(SoakCheck.NO_EXCEPTION, threw.isEmpty(), () -> "a stack trace from " + threw);
    counts.endStep(scope.hasFaults);
    scope = new StepScope();
    before = now;
    webWasDown = false;
    threw.clear();
  }

  void takeEvent(String tile, String line) {
    journal.keep(tile, line);
    SoakJson event = SoakJson.parse(line);
    String kind = event.get("event").text();
    if (!kind.equals("plan")) {
      journal.countEvent(kind);
    } else if (plans.take(tile, event)) {
      journal.countEvent(kind);
      checkFaults(event);
    }
    if (kind.equals("snapshot-lost")) {
      journal.say("  " + tile + " reports snapshot-lost: " + event.get("detail").text());
      counts.reportedLost(event.get("instance").text());
    }
  }

  void takeError(String source, String line) {
    journal.keep(source + "!", line);
    if (STACK_FRAME.matcher(line).matches()) {
      threw.add(source);
    }
  }

  void takeTrace(List<String> lines) {
    for (String text : lines) {
      WitnessLine line = WitnessLine.parse(text);
      if (!List.of("run", "act", "save").contains(line.what())) {
        journal.keep("trace", text);
      }
      copies.take(line);
      fenced.take(line);
      counts.take(line);
    }
    copies.forgetEnded();
    webWasDown |=
        copies.all().stream()
            .noneMatch(copy -> copy.application().equals("web") && copies.isReady(copy));
  }

  void crashed(String tile, int status) {
    journal.fail(SoakCheck.NO_EXCEPTION, tile + " exited with status " + status);
    scope.fail(List.of(tile));
  }

  /** A tile that is wrongly called faulty joins the scope, so that one fault makes one finding. */
  private void checkFaults(SoakJson plan) {
    Set<String> wronged = new TreeSet<>(plan.get("faults").get("tiles").texts());
    wronged.removeAll(scope.failing);
    plan.get("faults").get("links").items().stream()
        .map(SoakJson::texts)
        .filter(ends -> Collections.disjoint(ends, scope.failing))
        .forEach(wronged::addAll);
    if (!journal.expect(
        SoakCheck.FAIR_DETECTION,
        wronged.isEmpty(),
        () ->
            "epoch "
                + plan.get("epoch").number()
                + " has the faults "
                + plan.get("faults").text())) {
      scope.fail(wronged);
    }
  }
}

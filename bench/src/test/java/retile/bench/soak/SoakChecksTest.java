package retile.bench.soak;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each check passes a sound history, and fails one that has its fault. */
class SoakChecksTest {
  private final List<String> failed = new ArrayList<>();
  private final SoakVerdicts verdicts =
      new SoakVerdicts() {
        @Override
        public void pass(SoakCheck check) {}

        @Override
        public void fail(SoakCheck check, String detail) {
          failed.add(check.label());
        }
      };

  @Test
  void findsTwoPlansForOneEpochAndAStepBack() {
    AdoptedPlans plans = new AdoptedPlans(verdicts);
    plans.take("m1", plan(1, "m1", ""));
    plans.take("m2", plan(1, "m1", ""));
    plans.take("m1", plan(2, "m2", ""));
    assertFailed();
    plans.take("m2", plan(2, "m3", ""));
    assertFailed("one-plan");
    plans.take("m1", plan(1, "m1", ""));
    assertFailed("one-plan");
  }

  @Test
  void findsACopyBesideItsSuccessorAndATokenThatDoesNotRise() {
    FencedCopies copies = new FencedCopies(verdicts);
    feed(copies::take, "run ledger ledger m1 1 10 0", "run ledger ledger m2 2 20 0");
    feed(
        copies::take,
        "run pilot pilot-1 m1 3 10 0",
        "run pilot pilot-2 m2 4 10 0",
        "act pilot pilot-1 m1 3 11 0",
        "act pilot pilot-2 m2 4 20 0");
    assertFailed();
    feed(copies::take, "run ledger ledger m1 1 10 0", "run ledger ledger m1 1 10 0");
    assertFailed("one-copy");
    feed(copies::take, "act pilot pilot-1 m1 3 11 0");
    assertFailed("one-copy");
    feed(copies::take, "run ledger ledger m3 5 20 0");
    assertFailed("one-copy");
  }

  @Test
  void findsStateThatIsLostWithoutAReport() {
    SavedCounts counts = new SavedCounts(verdicts);
    feed(counts::take, "restore db db m1 1 1 0", "save db db m1 1 1 500");
    counts.endStep(false);
    feed(counts::take, "restore db db-1 m2 2 2 490", "restore db db-2 m3 3 2 0");
    counts.endStep(true);
    assertFailed();
    feed(counts::take, "restore db db m3 4 3 489");
    counts.endStep(false);
    assertFailed("state-kept");
    feed(counts::take, "restore db db m4 5 4 0", "save db db m4 5 4 100");
    counts.endStep(true);
    assertFailed("state-kept");
    feed(counts::take, "restore db db m5 6 5 0");
    counts.reportedLost("db");
    counts.endStep(true);
    assertFailed();
  }

  @Test
  void findsALeakButNotAWarmUpOrMoreWork() {
    judgeThreads(minute -> Math.min(40, 10 * minute), minute -> 1);
    judgeThreads(
        minute -> minute > 40 && minute % 3 > 0 ? 60 : 40,
        minute -> minute > 40 && minute % 3 > 0 ? 4 : 1);
    judgeThreads(minute -> minute > 40 ? 47 : 40, minute -> minute > 40 ? 2 : 1);
    assertFailed();
    judgeThreads(minute -> 40 + minute / 4, minute -> 1);
    assertFailed("flat");
  }

  @Test
  void findsEndedWorkAFalseFaultAndAStackTrace(@TempDir Path folder) throws IOException {
    SoakJournal journal = new SoakJournal(folder);
    SoakObserver observer = new SoakObserver(journal, new LiveCopies());
    assumeTrue(Files.exists(Path.of("/proc/self/cmdline")), "needs Linux");
    Process web = new ProcessBuilder("cat").start();
    try {
      observer.takeTrace(
          Stream.of("start", "ready")
              .map(what -> "0 " + what + " web web-1 m1 " + web.pid() + " 1 0")
              .toList());
      observer.endStep();
      observer.scope().failing.add("m2");
      observer.takeEvent("m1", planText(1, "m1", "m2"));
      observer.endStep();
      assertEquals(0, journal.findings());
    } finally {
      web.destroyForcibly().onExit().join();
    }
    observer.takeTrace(List.of());
    observer.takeError("m1", "\tat retile.Some.method(Some.java:1)");
    observer.endStep();
    observer.takeEvent("m1", planText(2, "m1", "m3"));
    assertEquals(
        List.of("healthy-work", "one-replica-at-a-time", "no-exception", "fair-detection"),
        Pattern.compile("(?m)^- `([a-z-]+)`")
            .matcher(journal.summary())
            .results()
            .map(found -> found.group(1))
            .toList());
  }

  private void judgeThreads(IntUnaryOperator threads, IntUnaryOperator programs) {
    ResourceGrowth growth = new ResourceGrowth();
    for (int minute = 0; minute <= 60; minute++) {
      growth.add(
          new ResourceGrowth.Usage(
              "m1",
              60.0 * minute,
              programs.applyAsInt(minute),
              SoakResource.THREADS,
              threads.applyAsInt(minute)));
    }
    growth.judge(verdicts);
  }

  private void assertFailed(String... checks) {
    assertEquals(List.of(checks), failed);
    failed.clear();
  }

  private static void feed(Consumer<WitnessLine> check, String... lines) {
    Stream.of(lines).map(line -> WitnessLine.parse("0 " + line)).forEach(check);
  }

  private static SoakJson plan(int epoch, String tile, String faulty) {
    return SoakJson.parse(planText(epoch, tile, faulty));
  }

  private static String planText(int epoch, String tile, String faulty) {
    return "{event: plan, epoch: "
        + epoch
        + ", placement: {db: ["
        + tile
        + "]}, faults: {tiles: ["
        + faulty
        + "]}}";
  }
}

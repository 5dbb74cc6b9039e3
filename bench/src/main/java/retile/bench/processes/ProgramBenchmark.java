package retile.bench.processes;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Predicate;
import retile.bench.PerformancePage;

/**
 * Kills and freezes the tile of a fenced or active program, on three tiles at the default timing.
 */
public final class ProgramBenchmark {
  /** An application's keys, and what is timed for it. */
  private record ProgramCase(String label, String keys, String target) {}

  /** What a copy wrote once it could act: the time of day, and its tile. */
  private record FirstAct(double epochSeconds, String tile) {}

  private static final int TIMEOUT_MILLIS = 200;
  private static final int DEFAULT_TRIALS = 10;
  private static final double GIVE_UP_SECONDS = 120;
  private static final String SYSTEM =
      """
      platform: {tiles: ["1", "2", "3"], links: all, capacity: {cpu: 4}}
      applications:
        - {name: allocator, replicas: 3, allocator: true}
        - {name: work, env: {TRACE: "%s", LC_ALL: C}, %s}
      """;
  private static final String AT_START =
      """
      command: [bash, -c, 'echo $EPOCHREALTIME $RETILE_TILE >>"$TRACE"; exec sleep infinity']""";
  private static final String WHEN_ACTIVE =
      """
      replicas: 2, standby: true, health: {socket: true}, command: [python3, -c, 'import os, retile, signal, time; \
      tile = retile.connect(); tile.ready(); tile.wait_until_active(); \
      os.write(os.open(os.environ["TRACE"], os.O_WRONLY | os.O_APPEND), f"{time.time()} {tile.context.tile}\\n".encode()); \
      signal.pause()']""";
  private static final List<ProgramCase> CASES =
      List.of(
          new ProgramCase(
              "`fenced`, to the new copy's first instruction", "fenced: true, " + AT_START, "1 s"),
          new ProgramCase("`standby`, to the next replica being told", WHEN_ACTIVE, ""),
          new ProgramCase("`standby` and `fenced`, the same", "fenced: true, " + WHEN_ACTIVE, ""));

  /** Keeps the faults out of step with the heartbeats. */
  private final Random random = new Random(1);

  private final BenchmarkCluster cluster;
  private final ClusterEvents events;
  private final Path trace;

  private ProgramBenchmark(BenchmarkCluster cluster, Path trace) {
    this.cluster = cluster;
    this.trace = trace;
    events = cluster.events();
  }

  public static void main(String[] args) throws IOException, InterruptedException {
    if (args.length > 1 || (args.length == 1 && !args[0].matches("[1-9]\\d{0,3}"))) {
      System.err.println("usage: bench/programs/run [TRIALS]");
      System.exit(2);
    }
    int trials = args.length == 0 ? DEFAULT_TRIALS : Integer.parseInt(args[0]);
    StringBuilder rows = new StringBuilder();
    int falsePlans = 0;
    for (ProgramCase each : CASES) {
      Path trace = Files.createTempFile("retile-bench-", ".trace");
      try (BenchmarkCluster cluster =
          new BenchmarkCluster(SYSTEM.formatted(trace, each.keys()), 3, TIMEOUT_MILLIS, 0)) {
        rows.append(new ProgramBenchmark(cluster, trace).measure(each, trials));
        falsePlans += cluster.events().falsePlans();
      } finally {
        Files.delete(trace);
      }
    }
    PerformancePage.rewrite(
        "programs",
        """
        Each row has %d trials. Ratios are to the %d ms heartbeat timeout.

        | application | the tile's process gets | median | worst | target |
        | --- | --- | ---: | ---: | --- |
        %s
        False faults: %d.
        """,
        trials,
        TIMEOUT_MILLIS,
        rows,
        falsePlans);
  }

  private String measure(ProgramCase measured, int trials)
      throws IOException, InterruptedException {
    ProcessBenchmark.require(events.awaitStable(3, GIVE_UP_SECONDS));
    events.resetCounts();
    StringBuilder rows = new StringBuilder();
    for (String signal : List.of("KILL", "STOP")) {
      List<Double> millis = new ArrayList<>();
      for (int trial = 0; trial < trials; trial++) {
        millis.add(failAndRecover(signal));
      }
      rows.append(
          String.format(
              Locale.ROOT,
              "| %s | SIG%s | %s | %s | %s |\n",
              measured.label(),
              signal,
              cell(ProcessBenchmark.median(millis)),
              cell(Collections.max(millis)),
              measured.target()));
    }
    return rows.toString();
  }

  /** Returns the milliseconds from just before the signal until a copy on another tile acts. */
  private double failAndRecover(String signal) throws IOException, InterruptedException {
    events.await(() -> false, random.nextDouble(0.2));
    List<FirstAct> before = awaitActs(0, act -> true);
    String tile = before.get(before.size() - 1).tile();
    events.expectLossOf(List.of(tile));
    double faultSeconds = ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now()) / 1e6;
    cluster.signal(signal, tile);
    FirstAct next = awaitActs(before.size(), act -> !act.tile().equals(tile)).get(0);
    double millis = 1_000 * (next.epochSeconds() - faultSeconds);
    System.err.printf(Locale.ROOT, "SIG%s to tile %s: %.0f ms%n", signal, tile, millis);

    ProcessBenchmark.require(events.awaitRepair(GIVE_UP_SECONDS));
    if (signal.equals("KILL")) {
      cluster.start(tile);
    } else {
      cluster.signal("CONT", tile);
    }
    ProcessBenchmark.require(events.awaitStable(1, GIVE_UP_SECONDS));
    return millis;
  }

  /** The copies write their own times, so reading seldom adds nothing to the figures. */
  private List<FirstAct> awaitActs(int skipped, Predicate<FirstAct> wanted)
      throws IOException, InterruptedException {
    for (double waited = 0; waited < GIVE_UP_SECONDS; waited += 0.25) {
      List<FirstAct> acts =
          Files.readAllLines(trace).stream()
              .skip(skipped)
              .map(line -> line.split(" ", -1))
              .map(words -> new FirstAct(Double.parseDouble(words[0]), words[1]))
              .filter(wanted)
              .toList();
      if (!acts.isEmpty()) {
        return acts;
      }
      events.await(() -> false, 0.25);
    }
    throw new IOException("no copy acted in " + GIVE_UP_SECONDS + " s");
  }

  private static String cell(double millis) {
    return String.format(Locale.ROOT, "%.0f ms, %.2fx", millis, millis / TIMEOUT_MILLIS);
  }
}

package retile.simulator.chaos;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import retile.api.model.SystemSpec;
import retile.scenario.Scenario;
import retile.simulator.Simulation;
import retile.simulator.SimulationObserver;
import retile.simulator.SimulationReport;
import retile.simulator.check.Excuse;
import retile.simulator.check.InvariantViolation;

/** Plays random histories until one breaks an invariant. The seed alone decides the outcome. */
public final class Chaos {
  private static final int BATCH = 500;

  /** The first history that failed, counted from 1 and shrunk. Its scenario replays it. */
  public record FailedHistory(int number, Scenario scenario, InvariantViolation violation) {}

  /**
   * What the histories so far came to.
   *
   * @param histories how many kept every invariant
   * @param epochs the plans that they committed
   * @param excused how many of them ended in a state from which no recovery is promised, by reason
   * @param failure the one that ended the run
   */
  public record Summary(
      int histories, long epochs, Map<Excuse, Integer> excused, Optional<FailedHistory> failure) {
    /** Copies the counts, in the order of the excuses. */
    public Summary {
      excused = Collections.unmodifiableMap(new TreeMap<>(excused));
    }

    /** Returns how many histories ended recovered. */
    public int recovered() {
      return histories - excused.values().stream().mapToInt(Integer::intValue).sum();
    }

    private Summary plus(SimulationReport report) {
      Map<Excuse, Integer> counts = new TreeMap<>(excused);
      report.recovery().excuse().ifPresent(excuse -> counts.merge(excuse, 1, Integer::sum));
      return new Summary(histories + 1, epochs + report.epochs(), counts, Optional.empty());
    }
  }

  private record PlayedHistory(Scenario scenario, SimulationReport report) {}

  private Chaos() {}

  /** Plays histories on all cores: every other one on the given system, the rest on drawn ones. */
  public static Summary run(SystemSpec system, int count, long seed, Consumer<Summary> progress) {
    Summary summary = search(system, count, seed, progress);
    return new Summary(
        summary.histories(),
        summary.epochs(),
        summary.excused(),
        summary
            .failure()
            .map(
                failure ->
                    Shrinker.shrink(failure.number(), failure.scenario(), failure.violation())));
  }

  /** Plays the histories, and leaves one that fails as it was drawn. */
  static Summary search(SystemSpec system, int count, long seed, Consumer<Summary> progress) {
    ExecutorService cores =
        Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors());
    try {
      return search(system, count, seed, progress, cores);
    } finally {
      cores.shutdownNow();
    }
  }

  /**
   * Each history has its own source of chance, and results are taken in order, so the threads
   * change nothing.
   */
  static Summary search(
      SystemSpec system, int count, long seed, Consumer<Summary> progress, Executor cores) {
    SplittableRandom seeds = new SplittableRandom(seed);
    Summary summary = new Summary(0, 0, Map.of(), Optional.empty());
    while (summary.histories() < count) {
      int first = summary.histories();
      int size = Math.min(BATCH, count - first);
      List<CompletableFuture<PlayedHistory>> batch = new ArrayList<>();
      for (int i = first; i < first + size; i++) {
        SplittableRandom random = seeds.split();
        boolean given = i % 2 == 0;
        batch.add(
            CompletableFuture.supplyAsync(
                () -> drawAndPlay(given ? system : RandomSystems.draw(random), random), cores));
      }
      for (CompletableFuture<PlayedHistory> next : batch) {
        PlayedHistory played = next.join();
        Optional<InvariantViolation> violation = played.report().violation();
        if (violation.isPresent()) {
          batch.forEach(rest -> rest.cancel(false));
          FailedHistory failure =
              new FailedHistory(summary.histories() + 1, played.scenario(), violation.get());
          return new Summary(
              summary.histories(), summary.epochs(), summary.excused(), Optional.of(failure));
        }
        summary = summary.plus(played.report());
      }
      progress.accept(summary);
    }
    return summary;
  }

  private static PlayedHistory drawAndPlay(SystemSpec system, SplittableRandom random) {
    Scenario history = RandomHistory.draw(system, random);
    return new PlayedHistory(history, play(history));
  }

  static SimulationReport play(Scenario history) {
    return new Simulation(history, history.seed().orElseThrow(), SimulationObserver.NONE).run();
  }
}

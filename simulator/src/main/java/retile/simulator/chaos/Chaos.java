package retile.simulator.chaos;

import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import retile.api.model.SystemSpec;
import retile.scenario.Scenario;
import retile.simulator.Simulation;
import retile.simulator.SimulationObserver;
import retile.simulator.SimulationReport;
import retile.simulator.check.InvariantViolation;
import retile.simulator.check.RecoveryCheck;

/** Plays random histories until one breaks an invariant. The seed alone decides the outcome. */
public final class Chaos {
  private static final int BATCH = 20;

  /** The first history that failed, counted from 1 and shrunk. Its scenario replays it. */
  public record FailedHistory(int number, Scenario scenario, InvariantViolation violation) {}

  /**
   * What the histories so far came to.
   *
   * @param histories how many kept every invariant
   * @param epochs the plans that they committed
   * @param recovered how many of them ended with the plan matching the faults; in the rest no
   *     recovery is promised, as when no quorum is left
   * @param failure the one that ended the run
   */
  public record Summary(
      int histories, long epochs, int recovered, Optional<FailedHistory> failure) {}

  private Chaos() {}

  /** Plays histories on all cores: every other one on the given system, the rest on drawn ones. */
  public static Summary run(SystemSpec system, int count, long seed, Consumer<Summary> progress) {
    SplittableRandom seeds = new SplittableRandom(seed);
    Summary summary = new Summary(0, 0, 0, Optional.empty());
    while (summary.histories() < count) {
      int first = summary.histories();
      List<SplittableRandom> randoms =
          Stream.generate(seeds::split).limit(Math.min(BATCH, count - first)).toList();
      List<Scenario> batch =
          IntStream.range(0, randoms.size())
              .parallel()
              .mapToObj(
                  i ->
                      RandomHistory.draw(
                          (first + i) % 2 == 0 ? system : RandomSystems.draw(randoms.get(i)),
                          randoms.get(i)))
              .toList();
      List<SimulationReport> reports = batch.parallelStream().map(Chaos::play).toList();
      for (int i = 0; i < batch.size(); i++) {
        SimulationReport report = reports.get(i);
        if (report.violation().isPresent()) {
          FailedHistory failure =
              Shrinker.shrink(summary.histories() + 1, batch.get(i), report.violation().get());
          return new Summary(
              summary.histories(), summary.epochs(), summary.recovered(), Optional.of(failure));
        }
        int recovered = report.recovery().state() == RecoveryCheck.RecoveryState.RECOVERED ? 1 : 0;
        summary =
            new Summary(
                summary.histories() + 1,
                summary.epochs() + report.epochs(),
                summary.recovered() + recovered,
                Optional.empty());
      }
      progress.accept(summary);
    }
    return summary;
  }

  static SimulationReport play(Scenario history) {
    return new Simulation(history, history.seed().orElseThrow(), SimulationObserver.NONE).run();
  }
}

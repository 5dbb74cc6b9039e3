package retile.bench.soak;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToIntFunction;

/**
 * Checks that the resources of each long-lived process stay flat. The first fifth of its life is
 * left out as warm-up, and the median up to its middle is compared with that of the last three
 * tenths.
 */
final class ResourceGrowth {
  /** One measurement, made while the process ran so many programs. */
  record Usage(
      String process, double seconds, int programs, SoakResource resource, double amount) {}

  private record Trend(double early, double late) {}

  private static final double SHORTEST_LIFE_SECONDS = 600;
  private static final double WARM_UP_END = 0.2;
  private static final double EARLY_END = 0.5;
  private static final double LATE_START = 0.7;
  private static final int FEWEST_SAMPLES = 3;

  private final Map<String, List<Usage>> byProcess = new LinkedHashMap<>();

  void add(Usage usage) {
    byProcess.computeIfAbsent(usage.process(), unused -> new ArrayList<>()).add(usage);
  }

  /**
   * Judges each process that lived for ten minutes, and returns a table of the one that lived
   * longest.
   */
  String judge(SoakVerdicts verdicts) {
    byProcess.forEach(
        (process, life) -> {
          if (secondsOf(life) >= SHORTEST_LIFE_SECONDS) {
            for (SoakResource resource : SoakResource.values()) {
              trend(life, resource)
                  .ifPresent(
                      trend ->
                          verdicts.expect(
                              SoakCheck.FLAT,
                              trend.late() - trend.early() <= resource.allowance(),
                              () ->
                                  String.format(
                                      Locale.ROOT,
                                      "%s: %s grew from %.1f to %.1f",
                                      process,
                                      resource.label(),
                                      trend.early(),
                                      trend.late())));
            }
          }
        });
    return byProcess.values().stream()
        .max(Comparator.comparingDouble(ResourceGrowth::secondsOf))
        .map(this::table)
        .orElse("");
  }

  private String table(List<Usage> life) {
    StringBuilder text =
        new StringBuilder(
            String.format(
                Locale.ROOT,
                "The process that lived longest was measured for %.0f minutes%s.\n\n",
                secondsOf(life) / 60,
                secondsOf(life) < SHORTEST_LIFE_SECONDS ? ", too few to judge" : ""));
    text.append(
        "| resource | early | late | growth allowed | most in any process |\n| --- | ---: | ---: | ---: | ---: |\n");
    for (SoakResource resource : SoakResource.values()) {
      double most =
          byProcess.values().stream()
              .flatMap(List::stream)
              .filter(usage -> usage.resource() == resource)
              .mapToDouble(Usage::amount)
              .max()
              .orElse(0);
      String medians =
          trend(life, resource)
              .map(trend -> String.format(Locale.ROOT, "%.1f | %.1f", trend.early(), trend.late()))
              .orElse("too few samples | ");
      text.append(
          String.format(
              Locale.ROOT,
              "| %s | %s | %.0f | %.1f |\n",
              resource.label(),
              medians,
              resource.allowance(),
              most));
    }
    return text.toString();
  }

  /**
   * Each program costs threads and files, so those are compared only between times with as many
   * programs.
   */
  private static Optional<Trend> trend(List<Usage> life, SoakResource resource) {
    List<Usage> early = part(life, resource, WARM_UP_END, EARLY_END);
    List<Usage> late = part(life, resource, LATE_START, 1);
    if (Math.min(early.size(), late.size()) < FEWEST_SAMPLES) {
      return Optional.empty();
    }
    if (resource != SoakResource.THREADS && resource != SoakResource.FILES) {
      return Optional.of(new Trend(median(early), median(late)));
    }
    ToIntFunction<Integer> pairs =
        programs -> Math.min(with(early, programs).size(), with(late, programs).size());
    int programs =
        Collections.max(
            early.stream().map(Usage::programs).distinct().toList(),
            Comparator.comparingInt(pairs));
    return pairs.applyAsInt(programs) < FEWEST_SAMPLES
        ? Optional.empty()
        : Optional.of(new Trend(median(with(early, programs)), median(with(late, programs))));
  }

  private static List<Usage> part(List<Usage> life, SoakResource resource, double from, double to) {
    return life.stream()
        .filter(
            usage -> {
              double share = (usage.seconds() - life.get(0).seconds()) / secondsOf(life);
              return usage.resource() == resource && share >= from && share <= to;
            })
        .toList();
  }

  private static List<Usage> with(List<Usage> usages, int programs) {
    return usages.stream().filter(usage -> usage.programs() == programs).toList();
  }

  private static double median(List<Usage> usages) {
    return usages.stream().mapToDouble(Usage::amount).sorted().toArray()[usages.size() / 2];
  }

  private static double secondsOf(List<Usage> life) {
    return life.get(life.size() - 1).seconds() - life.get(0).seconds();
  }
}

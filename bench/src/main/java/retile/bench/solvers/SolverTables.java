package retile.bench.solvers;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import retile.bench.solvers.Contender.SolveTiming;

/** Turns timings into the tables of the performance page. */
final class SolverTables {
  private final List<String> columns;
  private final StringBuilder means = new StringBuilder();
  private final StringBuilder slowest = new StringBuilder();

  /** The first column is the one that the others are compared with. */
  SolverTables(List<String> columns) {
    this.columns = columns;
  }

  void addRow(String title, Map<String, List<SolveTiming>> timings) {
    List<SolveTiming> base = Objects.requireNonNull(timings.get(columns.get(0)));
    means.append("| ").append(title).append(" | ").append(base.size()).append(" |");
    slowest.append("| ").append(title).append(" |");
    for (String column : columns) {
      List<SolveTiming> own = timings.getOrDefault(column, List.of());
      if (own.isEmpty()) {
        means.append(" not run |");
        slowest.append(" not run |");
        continue;
      }
      long unproven = own.stream().filter(timing -> !timing.proven()).count();
      String ratio =
          column.equals(columns.get(0)) ? "" : " (" + number(mean(own) / mean(base)) + "×)";
      means.append(unproven > 0 ? " > " : " ").append(number(mean(own))).append(ratio).append(" |");
      slowest
          .append(' ')
          .append(
              unproven > 0
                  ? unproven + " unproven"
                  : number(own.stream().mapToDouble(SolveTiming::millis).max().orElseThrow()))
          .append(" |");
    }
    means.append('\n');
    slowest.append('\n');
  }

  /** Returns both tables. */
  String text() {
    String names = String.join(" | ", columns);
    String rule = " ---: |".repeat(columns.size());
    return """
        Geometric mean in milliseconds, and as a multiple of `search`:

        | problems | cases | %s |
        | --- | ---: |%s
        %s
        The slowest case in milliseconds:

        | problems | %s |
        | --- |%s
        %s"""
        .formatted(names, rule, means, names, rule, slowest);
  }

  private static double mean(List<SolveTiming> timings) {
    return Math.exp(
        timings.stream().mapToDouble(timing -> Math.log(timing.millis())).average().orElseThrow());
  }

  /** Two digits are all that a timing is good for. */
  private static String number(double value) {
    BigDecimal rounded = new BigDecimal(value).round(new MathContext(2));
    return value >= 1000 ? String.format(Locale.ROOT, "%,.0f", rounded) : rounded.toPlainString();
  }
}

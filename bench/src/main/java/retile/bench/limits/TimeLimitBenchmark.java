package retile.bench.limits;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import retile.bench.PerformancePage;

/** Runs {@code ./retile solve} on hostile inputs, each in a new JVM, and reads its millis. */
public final class TimeLimitBenchmark {
  private static final List<String> SOLVERS = List.of("search", "choco", "ojalgo");
  private static final List<Integer> SIDES = List.of(8, 32, 128);
  private static final List<Integer> LIMITS_MILLIS = List.of(1, 20, 100, 300, 1_000);
  private static final Pattern MILLIS = Pattern.compile("\"millis\": ?([0-9.]+)");

  private TimeLimitBenchmark() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    StringBuilder table = new StringBuilder("| limit | bound |");
    for (int side : SIDES) {
      table.append(String.format(Locale.ROOT, " %,d tiles |", side * side));
    }
    table.append("\n|").append(" ---: |".repeat(2 + SIDES.size())).append('\n');
    for (int limit : LIMITS_MILLIS) {
      double bound = 1.1 * limit + 50;
      table.append(String.format(Locale.ROOT, "| %,d | %,.0f |", limit, bound));
      for (int side : SIDES) {
        table.append(cell(side, limit, bound));
      }
      table.append('\n');
    }
    PerformancePage.rewrite("limits", "%s", table);
  }

  private static String cell(int side, int limit, double bound)
      throws IOException, InterruptedException {
    double worst = 0;
    int over = 0;
    for (Map.Entry<String, String> input : HostileInputs.onMesh(side).entrySet()) {
      for (String solver : SOLVERS) {
        double millis = solve(input.getValue(), solver, limit);
        worst = Math.max(worst, millis);
        if (millis > bound) {
          over++;
          System.err.printf(
              Locale.ROOT,
              "%dx%d, %s, %s: %.0f ms of %d%n",
              side,
              side,
              input.getKey(),
              solver,
              millis,
              limit);
        }
      }
    }
    return over == 0
        ? String.format(Locale.ROOT, " %,.0f |", worst)
        : String.format(Locale.ROOT, " **%,.0f** (%d over) |", worst, over);
  }

  private static double solve(String system, String solver, int limit)
      throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(
                "./retile",
                "solve",
                "-",
                "--json",
                "--solver",
                solver,
                "--time-limit",
                limit + "ms")
            .redirectErrorStream(true)
            .start();
    try (OutputStream in = process.getOutputStream()) {
      in.write(system.getBytes(StandardCharsets.UTF_8));
    }
    String answer = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    Matcher millis = MILLIS.matcher(answer);
    if (process.waitFor() != 0 || !millis.find()) {
      throw new IllegalStateException("retile solve failed: " + answer);
    }
    return Double.parseDouble(millis.group(1));
  }
}

package retile.bench.processes;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.zip.ZipEntry;
import retile.bench.PerformancePage;

/** Times {@code retile deploy} on good, slow and lossy links, for this checkout and another. */
public final class DeployBenchmark {
  private static final int LIMIT_SECONDS = 75;

  private record DeployCase(String link, int bytes, int trials, int kilobits, int lossPercent) {}

  /** The lossy link is last, since a deploy that is cut off leaves the processes reserved. */
  private static final List<DeployCase> CASES =
      List.of(
          new DeployCase("No loss", 10_000_000, 3, 0, 0),
          new DeployCase("1 Mbit/s", 200_000, 1, 1_000, 0),
          new DeployCase("5% loss", 10_000_000, 1, 0, 5));

  /** Seconds are infinite for what did not happen within the limit, and NaN after a failure. */
  private record DeployTime(double firstTile, double whole) {}

  private final SplittableRandom random = new SplittableRandom(1);
  private final Map<DeployCase, String> rows = new LinkedHashMap<>();

  private DeployBenchmark() {}

  /** Takes the other checkout, if any, which must be built. */
  public static void main(String[] arguments) throws IOException, InterruptedException {
    DeployBenchmark benchmark = new DeployBenchmark();
    if (arguments.length > 0) {
      benchmark.measure(Path.of(arguments[0]), "`" + commitOf(arguments[0]) + "`");
    }
    benchmark.measure(Path.of("."), "This one");
    PerformancePage.rewrite(
        "deploy",
        """
        | link | bundle | build | until the first tile has passed | whole command | false faults |
        | --- | ---: | --- | ---: | ---: | ---: |
        %s""",
        String.join("", benchmark.rows.values()));
  }

  private static String commitOf(String checkout) throws IOException {
    try (BufferedReader out =
        new ProcessBuilder("git", "-C", checkout, "rev-parse", "--short", "HEAD")
            .start()
            .inputReader()) {
      return Objects.requireNonNullElse(out.readLine(), "other");
    }
  }

  private void measure(Path checkout, String build) throws IOException, InterruptedException {
    try (NamespaceCluster cluster = new NamespaceCluster(checkout)) {
      cluster.start();
      for (DeployCase each : CASES) {
        cluster.shape(each.kilobits(), each.lossPercent());
        if (!cluster.events().awaitStable(1, 60)) {
          throw new IOException("the cluster does not settle");
        }
        cluster.events().resetCounts();
        List<DeployTime> times = new ArrayList<>();
        for (int trial = 0; trial < each.trials(); trial++) {
          times.add(deploy(cluster, each.bytes()));
        }
        times.sort(Comparator.comparingDouble(DeployTime::whole));
        DeployTime median = times.get(times.size() / 2);
        String row =
            String.format(
                Locale.ROOT,
                "| %s | %,d kB | %s | %s | %s | %d |\n",
                each.link(),
                each.bytes() / 1_000,
                build,
                text(median.firstTile()),
                text(median.whole()),
                cluster.events().falsePlans());
        System.err.print(row);
        rows.merge(each, row, String::concat);
      }
    }
  }

  private DeployTime deploy(NamespaceCluster cluster, int bytes)
      throws IOException, InterruptedException {
    Path jar = writeBundle(cluster.scratch().resolve("bulk.jar"), bytes);
    long start = System.nanoTime();
    Process command = cluster.operate("deploy", jar.toString());
    CompletableFuture.delayedExecutor(LIMIT_SECONDS, TimeUnit.SECONDS)
        .execute(command.toHandle()::destroyForcibly);
    double firstTile = Double.POSITIVE_INFINITY;
    try (BufferedReader lines = command.inputReader()) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        System.err.println(line);
        firstTile =
            line.contains(": passed") ? Math.min(firstTile, secondsSince(start)) : firstTile;
      }
    }
    boolean done = command.waitFor() == 0;
    if (!done && secondsSince(start) < LIMIT_SECONDS) {
      return new DeployTime(Double.isFinite(firstTile) ? firstTile : Double.NaN, Double.NaN);
    }
    return new DeployTime(firstTile, done ? secondsSince(start) : Double.POSITIVE_INFINITY);
  }

  /** Writes a bundle of random bytes, which no process has seen and nothing can compress. */
  private Path writeBundle(Path jar, int bytes) throws IOException {
    Manifest manifest = new Manifest();
    Map.of("Manifest-Version", "1.0", "Bundle-ManifestVersion", "2", "Bundle-SymbolicName", "bulk")
        .forEach(manifest.getMainAttributes()::putValue);
    byte[] content = new byte[bytes];
    random.nextBytes(content);
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar), manifest)) {
      out.setLevel(0);
      out.putNextEntry(new ZipEntry("content"));
      out.write(content);
    }
    return jar;
  }

  private static double secondsSince(long nanos) {
    return (System.nanoTime() - nanos) / 1e9;
  }

  private static String text(double seconds) {
    if (Double.isNaN(seconds)) {
      return "failed";
    }
    return Double.isInfinite(seconds)
        ? "> " + LIMIT_SECONDS + " s"
        : String.format(Locale.ROOT, "%.1f s", seconds);
  }
}

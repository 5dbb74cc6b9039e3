package retile.bench.soak;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import retile.bench.PerformancePage;

/** Measures the processes from outside, and keeps the figures in {@code resources.csv}. */
final class ResourceSampler {
  private static final double HEAP_EVERY_SECONDS = 45;
  private static final int HISTOGRAM_LINES_KEPT = 60;

  private final ResourceGrowth growth = new ResourceGrowth();
  private final SoakJournal journal;
  private final Path folder;
  private final PrintWriter figures;
  private double nextHeapSeconds;

  ResourceSampler(Path folder, SoakJournal journal) throws IOException {
    this.journal = journal;
    this.folder = folder;
    figures = new PrintWriter(Files.newBufferedWriter(folder.resolve("resources.csv")), true);
    figures.println("process,seconds,programs,resource,amount");
  }

  String judge() {
    return growth.judge(journal);
  }

  /**
   * Measures a healthy cluster. Only the first machine's heap is counted, since that stops its JVM
   * for a moment.
   */
  void sample(SoakCluster cluster) {
    for (SoakMachine machine : cluster.machines()) {
      try {
        Path process = Path.of("/proc/" + machine.pid());
        add(
            cluster,
            machine,
            SoakResource.RESIDENT,
            Double.parseDouble(
                    PerformancePage.field(process.resolve("status"), "VmRSS").split(" ", -1)[0])
                * 1024
                / 1e6);
        add(cluster, machine, SoakResource.THREADS, entries(process.resolve("task")));
        add(cluster, machine, SoakResource.FILES, entries(process.resolve("fd")));
        add(cluster, machine, SoakResource.DISK, bytesIn(machine.home()) / 1e6);
        if (machine.name().equals(SoakSystem.FIRST) && journal.seconds() >= nextHeapSeconds) {
          nextHeapSeconds = journal.seconds() + HEAP_EVERY_SECONDS;
          sampleHeap(cluster, machine);
        }
      } catch (IOException | UncheckedIOException | NumberFormatException e) {
        journal.say("  " + machine.name() + " changed while it was measured: " + e);
      }
    }
  }

  private void sampleHeap(SoakCluster cluster, SoakMachine machine) throws IOException {
    List<String> lines = cluster.inspect(machine, "GC.class_histogram").lines().toList();
    Files.write(
        folder.resolve("heap.log"),
        Stream.concat(
                Stream.of("after step " + journal.stepNumber()),
                lines.stream().limit(HISTOGRAM_LINES_KEPT))
            .toList(),
        StandardOpenOption.CREATE,
        StandardOpenOption.APPEND);
    lines.stream()
        .filter(line -> line.startsWith("Total"))
        .forEach(
            line ->
                add(
                    cluster,
                    machine,
                    SoakResource.HEAP,
                    Long.parseLong(line.split(" +", -1)[2]) / 1e6));
  }

  private void add(SoakCluster cluster, SoakMachine machine, SoakResource resource, double amount) {
    String process = machine.name() + " (process " + machine.pid() + ")";
    int programs =
        (int)
            cluster.copies().all().stream()
                .filter(copy -> copy.tile().equals(machine.name()))
                .count();
    growth.add(new ResourceGrowth.Usage(process, journal.seconds(), programs, resource, amount));
    figures.println(
        String.format(
            Locale.ROOT,
            "%s,%.0f,%d,%s,%.2f",
            process,
            journal.seconds(),
            programs,
            resource,
            amount));
  }

  private static int entries(Path folder) throws IOException {
    try (Stream<Path> entries = Files.list(folder)) {
      return (int) entries.count();
    }
  }

  /** Files come and go meanwhile, which {@link Files#walk} does not bear. */
  private static long bytesIn(Path path) {
    if (!Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
      return path.toFile().length();
    }
    return Stream.ofNullable(path.toFile().list())
        .flatMap(Stream::of)
        .map(path::resolve)
        .mapToLong(ResourceSampler::bytesIn)
        .sum();
  }
}

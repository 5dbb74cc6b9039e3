package retile.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.Stream;

/** The benchmarks' sections of docs/performance.md. */
public final class PerformancePage {
  private static final Path PAGE = Path.of("docs", "performance.md");

  private PerformancePage() {}

  /** Prints a part's text, and puts it between the part's marks. */
  public static void rewrite(String part, String form, Object... values) throws IOException {
    String machine =
        String.format(
            Locale.ROOT,
            "%d cores of %s, Java %s",
            Runtime.getRuntime().availableProcessors(),
            field(Path.of("/proc/cpuinfo"), "model name"),
            System.getProperty("java.version"));
    String text = String.format(Locale.ROOT, form, values) + "\nMeasured on " + machine + ".\n";
    System.out.println(text);
    String begin = "<!-- " + part + ":begin -->\n";
    String end = "<!-- " + part + ":end -->\n";
    String page = Files.readString(PAGE);
    page += page.contains(begin) ? "" : "\n" + begin + end;
    Files.writeString(
        PAGE,
        page.substring(0, page.indexOf(begin)) + begin + text + page.substring(page.indexOf(end)));
  }

  /** Returns a value from a file of /proc. */
  public static String field(Path file, String name) throws IOException {
    if (!Files.exists(file)) {
      return System.getProperty("os.arch");
    }
    try (Stream<String> lines = Files.lines(file)) {
      return lines
          .filter(line -> line.startsWith(name))
          .map(line -> line.split(":", 2)[1].strip())
          .findFirst()
          .orElse(System.getProperty("os.arch"));
    }
  }
}

package retile.bench.soak;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Logs the soak as it goes, and counts its steps, checks and findings. */
final class SoakJournal implements SoakVerdicts {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("HH:mm:ss.SSS", Locale.ROOT).withZone(ZoneOffset.UTC);
  private static final int MOST_FINDINGS_SHOWN = 50;
  private static final int MOST_CHARACTERS_OF_A_FINDING = 400;

  private final long startNanos = System.nanoTime();
  private final Map<SoakCheck, Integer> passes = new EnumMap<>(SoakCheck.class);
  private final Map<SoakCheck, Integer> failures = new EnumMap<>(SoakCheck.class);
  private final Map<String, Integer> steps = new TreeMap<>();
  private final Map<String, Integer> notices = new TreeMap<>();
  private final List<String> findings = new ArrayList<>();
  private final PrintWriter actions;
  private final PrintWriter all;
  private String step = "start";
  private int stepNumber;
  private double longestStallSeconds;

  SoakJournal(Path folder) throws IOException {
    actions = new PrintWriter(Files.newBufferedWriter(folder.resolve("actions.log")), true);
    all = new PrintWriter(Files.newBufferedWriter(folder.resolve("all.log")), true);
  }

  double seconds() {
    return (System.nanoTime() - startNanos) / 1e9;
  }

  int stepNumber() {
    return stepNumber;
  }

  int findings() {
    return findings.size();
  }

  void begin(String kind, String detail) {
    steps.merge(kind, 1, Integer::sum);
    step = "step " + ++stepNumber + ", " + (kind + " " + detail).strip();
    say(step);
  }

  /** Logs what the soak does. */
  void say(String text) {
    String line = TIME.format(Instant.now()) + " " + text;
    System.out.println(line);
    actions.println(line);
    all.println(line);
  }

  /** Keeps what a process or a command has written, in order with the actions. */
  void keep(String source, String text) {
    all.println(TIME.format(Instant.now()) + "     " + source + " " + text);
  }

  void countEvent(String kind) {
    notices.merge(kind, 1, Integer::sum);
  }

  /** Notes that the soak itself was held up, as the tiles may then have been. */
  void stalled(double seconds) {
    longestStallSeconds = Math.max(longestStallSeconds, seconds);
    say(String.format(Locale.ROOT, "  the soak itself was held up for %.1f s", seconds));
  }

  @Override
  public void pass(SoakCheck check) {
    passes.merge(check, 1, Integer::sum);
  }

  @Override
  public void fail(SoakCheck check, String detail) {
    failures.merge(check, 1, Integer::sum);
    String brief = detail.substring(0, Math.min(detail.length(), MOST_CHARACTERS_OF_A_FINDING));
    findings.add("`" + check.label() + "` in " + step + ": " + brief);
    say("FINDING " + check.label() + ": " + brief);
  }

  /** Returns the steps, checks and findings as Markdown. */
  String summary() {
    StringBuilder text =
        new StringBuilder("Its " + stepNumber + " steps: " + listed(steps) + ".\n\n");
    text.append("| check | what holds | times checked | failed |\n| --- | --- | ---: | ---: |\n");
    for (SoakCheck check : SoakCheck.values()) {
      int failed = failures.getOrDefault(check, 0);
      text.append(
          String.format(
              Locale.ROOT,
              "| `%s` | %s. | %,d | %d |\n",
              check.label(),
              check.claim(),
              passes.getOrDefault(check, 0) + failed,
              failed));
    }
    text.append("\nThe processes' events: ").append(listed(notices)).append(".\n");
    if (longestStallSeconds > 0) {
      text.append(
          String.format(
              Locale.ROOT,
              "The soak itself was held up for %.1f s at most.\n",
              longestStallSeconds));
    }
    text.append(findings.isEmpty() ? "" : "\nFindings:\n\n");
    findings.stream()
        .limit(MOST_FINDINGS_SHOWN)
        .forEach(finding -> text.append("- ").append(finding).append('\n'));
    return text
        + (findings.size() > MOST_FINDINGS_SHOWN ? "- The others are in actions.log.\n" : "");
  }

  private static String listed(Map<String, Integer> counts) {
    return counts.entrySet().stream()
        .map(each -> each.getValue() + " `" + each.getKey() + "`")
        .collect(Collectors.joining(", "));
  }
}

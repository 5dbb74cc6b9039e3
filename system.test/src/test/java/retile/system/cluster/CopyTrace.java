package retile.system.cluster;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** What the copies of one program wrote about themselves, on a clock that all of them share. */
record CopyTrace(Path file) {
  /** The time in which one process ran, or was active. */
  record CopySpan(long token, String tile, long pid, long firstNanos, long lastNanos) {}

  /** Returns the copies in the order of their first lines. */
  List<CopySpan> copies() throws IOException {
    String text = wholeLines();
    Map<Long, CopySpan> byProcess = new HashMap<>();
    for (String line : text.lines().toList()) {
      String[] words = line.split(" ", -1);
      long nanos = Long.parseLong(words[0]);
      long pid = Long.parseLong(words[3]);
      long first = byProcess.containsKey(pid) ? byProcess.get(pid).firstNanos() : nanos;
      byProcess.put(pid, new CopySpan(Long.parseLong(words[1]), words[2], pid, first, nanos));
    }
    return byProcess.values().stream()
        .sorted(Comparator.comparingLong(CopySpan::firstNanos))
        .toList();
  }

  /** Returns whether the last line is from a tile, and was written after a time. */
  boolean runsOn(String tile, long sinceNanos) throws IOException {
    String text = wholeLines();
    String[] words = text.substring(text.lastIndexOf('\n', text.length() - 2) + 1).split(" ", -1);
    return !text.isEmpty() && words[2].equals(tile) && Long.parseLong(words[0]) > sinceNanos;
  }

  /** Checks that each copy began after the one before had ended, and with a higher token. */
  void assertOneAtATime(Supplier<String> events) throws IOException {
    List<CopySpan> copies = copies();
    for (int later = 1; later < copies.size(); later++) {
      CopySpan old = copies.get(later - 1);
      CopySpan next = copies.get(later);
      assertTrue(
          old.lastNanos() < next.firstNanos() && old.token() < next.token(),
          () -> file.getFileName() + ": " + next + " may not follow " + old + " " + events.get());
    }
  }

  private String wholeLines() throws IOException {
    String text = Files.exists(file) ? Files.readString(file) : "";
    return text.substring(0, text.lastIndexOf('\n') + 1);
  }
}

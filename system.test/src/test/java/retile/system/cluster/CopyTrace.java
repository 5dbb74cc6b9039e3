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
    String text = Files.exists(file) ? Files.readString(file) : "";
    Map<Long, CopySpan> byProcess = new HashMap<>();
    for (String line : text.substring(0, text.lastIndexOf('\n') + 1).lines().toList()) {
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

  /** Returns whether the newest copy is on a tile, and has written since a time. */
  boolean runsOn(String tile, long sinceNanos) throws IOException {
    return copies().stream()
        .reduce((earlier, later) -> later)
        .filter(copy -> copy.tile().equals(tile) && copy.lastNanos() > sinceNanos)
        .isPresent();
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
}

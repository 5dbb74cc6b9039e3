package retile.bench.soak;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The copies of programs that run now, by their own lines and the kernel's list of processes. */
final class LiveCopies {
  private final Map<Long, WitnessLine> starts = new LinkedHashMap<>();
  private final Set<Long> ready = new HashSet<>();
  private final Set<Long> active = new HashSet<>();

  void take(WitnessLine line) {
    switch (line.what()) {
      case "start" -> {
        starts.put(line.pid(), line);
        ready.remove(line.pid());
        active.remove(line.pid());
      }
      case "ready" -> ready.add(line.pid());
      case "act" -> active.add(line.pid());
      case "stop" -> ready.remove(line.pid());
      default -> {}
    }
  }

  void forgetEnded() {
    starts.keySet().removeIf(pid -> !runs(pid));
    ready.retainAll(starts.keySet());
    active.retainAll(starts.keySet());
  }

  /** Returns the first line of each copy, whose number is its version. */
  List<WitnessLine> all() {
    return List.copyOf(starts.values());
  }

  boolean isReady(WitnessLine start) {
    return ready.contains(start.pid());
  }

  boolean isActive(WitnessLine start) {
    return active.contains(start.pid());
  }

  /** A process that has ended and not been collected yet has no command line. */
  private static boolean runs(long pid) {
    try {
      return Files.readAllBytes(Path.of("/proc/" + pid + "/cmdline")).length > 0;
    } catch (IOException gone) {
      return false;
    }
  }
}

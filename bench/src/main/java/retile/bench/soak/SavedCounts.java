package retile.bench.soak;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Checks that each new copy of a counting program goes on from its predecessor's count. A planned
 * change may lose no save. A fault may lose those since shortly before it, which may not have been
 * copied yet.
 */
final class SavedCounts {
  /** Three seconds of saves. */
  private static final long SAVES_NOT_YET_SAFE = 30;

  private record Restore(WitnessLine line, long savedBefore) {}

  private final SoakVerdicts verdicts;
  private final Map<String, WitnessLine> newest = new HashMap<>();
  private final Map<String, Long> safe = new HashMap<>();
  private final List<Restore> restores = new ArrayList<>();
  private final Set<String> reportedLost = new HashSet<>();

  SavedCounts(SoakVerdicts verdicts) {
    this.verdicts = verdicts;
  }

  void take(WitnessLine line) {
    // The first replica is db or db-1. The second begins afresh each time that it is added.
    if (line.instance().endsWith("-2")) {
      return;
    }
    WitnessLine last = newest.get(line.application());
    if (line.what().equals("restore")) {
      restores.add(new Restore(line, last == null ? 0 : last.number()));
      newest.put(line.application(), line);
    } else if (line.what().equals("save") && last != null && last.pid() == line.pid()) {
      newest.put(line.application(), line);
    }
  }

  /** Takes a {@code snapshot-lost} notice. */
  void reportedLost(String instance) {
    if (!instance.endsWith("-2")) {
      reportedLost.add(instance.replaceFirst("-1$", ""));
    }
  }

  /** Judges the restores since the last step, and begins the next. */
  void endStep(boolean hadFaults) {
    for (Restore restore : restores) {
      WitnessLine line = restore.line();
      long least = hadFaults ? safe.getOrDefault(line.application(), 0L) : restore.savedBefore();
      verdicts.expect(
          SoakCheck.STATE_KEPT,
          line.number() >= least || reportedLost.contains(line.application()),
          () ->
              line.copy()
                  + " restored "
                  + line.number()
                  + ", after "
                  + restore.savedBefore()
                  + " was saved");
    }
    restores.clear();
    reportedLost.clear();
    newest.forEach(
        (application, line) ->
            safe.put(
                application,
                Math.max(line.number() - SAVES_NOT_YET_SAFE, Math.min(1, line.number()))));
  }
}

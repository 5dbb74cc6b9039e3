package retile.simulator.check;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import retile.api.host.Event;
import retile.api.status.Epoch;
import retile.simulator.virtual.VirtualCluster;
import retile.tile.stop.ResumeWait;

/**
 * The plan that records a stop changes nothing. A tile that ends under it has given no cause to be
 * called faulty, unless it stays away for as long as a resumed cluster waits.
 */
final class ClusterStopCheck {
  private static final Pattern RECORDED = Pattern.compile("plan (\\d+) records");

  /** A tile that boots later than this before the wait ends may not be heard in time. */
  private static final long BOOT_MILLIS = 2_000;

  private final VirtualCluster cluster;
  private final DetectionCheck detection;
  private final Consumer<InvariantViolation> violations;
  private final Map<Long, Epoch> epochs = new HashMap<>();
  private final Map<String, Long> stopsUnder = new HashMap<>();
  private long newest;

  ClusterStopCheck(
      VirtualCluster cluster, DetectionCheck detection, Consumer<InvariantViolation> violations) {
    this.cluster = cluster;
    this.detection = detection;
    this.violations = violations;
  }

  void onCommit(Epoch epoch) {
    newest = epoch.number();
    epochs.put(newest, epoch);
  }

  /** Takes the notice with which a tile begins to stop. */
  void onStopping(String tile, Event.Notice notice) {
    Matcher recorded = RECORDED.matcher(notice.detail());
    long number = recorded.find() ? Long.parseLong(recorded.group(1)) : -1;
    stopsUnder.put(tile, number);
    Epoch stop = epochs.get(number);
    Epoch before = epochs.get(number - 1);
    if (stop != null
        && before != null
        && !(stop.result().plan().equals(before.result().plan())
            && stop.faults().equals(before.faults())
            && stop.faultyMembers().equals(before.faultyMembers()))) {
      violations.accept(
          new InvariantViolation(
              Invariant.CLEAN_STOP,
              "epoch "
                  + number
                  + " records a stop, and changes the placement, the faults or the members"));
    }
  }

  void onExit(String tile) {
    if (stopsUnder.getOrDefault(tile, -1L) != newest) {
      detection.onStruck(tile);
    }
    cluster
        .eventQueue()
        .after(
            ResumeWait.PATIENCE_MILLIS - BOOT_MILLIS,
            () -> {
              if (cluster.tile(tile).status().isEmpty()) {
                detection.onStruck(tile);
              }
            });
  }
}

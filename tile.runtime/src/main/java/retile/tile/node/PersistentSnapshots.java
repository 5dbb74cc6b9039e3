package retile.tile.node;

import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import retile.api.host.Event;
import retile.api.host.EventSink;
import retile.api.model.Application;
import retile.tile.host.DecisionLog;
import retile.tile.host.SnapshotDisk;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.EpochState;
import retile.tile.plan.NodeId;
import retile.tile.wire.MalformedException;
import retile.tile.wire.Snapshot;
import retile.tile.wire.SnapshotCodec;

/**
 * Keeps on disk the snapshots of the applications that say {@code persist}. They share one record.
 * A disk that fails here is reported, and the tile goes on with its snapshots in memory.
 */
final class PersistentSnapshots {
  private static final long RETRY_MILLIS = 10_000;

  private final PeerEndpoint endpoint;
  private final SnapshotDisk disk;
  private final EventSink events;
  private final Map<String, Duration> intervals = new HashMap<>();
  private Map<NodeId, Snapshot> written = Map.of();
  private @Nullable CompletableFuture<@Nullable Throwable> writing;
  private long writtenAt = Long.MIN_VALUE / 2;
  private boolean failing;
  private boolean barred;
  private boolean onTrial;

  PersistentSnapshots(PeerEndpoint endpoint, SnapshotDisk disk, EventSink events) {
    this.endpoint = endpoint;
    this.disk = disk;
    this.events = events;
  }

  /** Returns what the disk holds. A record that cannot be judged is never overwritten. */
  Map<NodeId, Snapshot> load() {
    try {
      Optional<byte[]> bytes = disk.storage().read().filter(record -> record.length > 0);
      if (bytes.isPresent()) {
        SnapshotCodec.decode(bytes.get(), disk.generation())
            .ifPresentOrElse(
                found -> written = found,
                () -> report("the snapshots on disk are damaged, and are ignored"));
      }
    } catch (IOException | MalformedException unusable) {
      barred = true;
      report("the snapshots on disk are neither used nor replaced: " + unusable.getMessage());
    }
    return written;
  }

  void enter(EpochState next) {
    intervals.clear();
    onTrial = next.updates().isOnTrial();
    for (Application application : next.system().problem().applications()) {
      application.persist().ifPresent(every -> intervals.put(application.name(), every));
    }
  }

  boolean covers(NodeId node) {
    return intervals.containsKey(node.application());
  }

  /** Begins a write if a snapshot has changed, and its interval has passed since the last write. */
  void tick(Map<NodeId, Snapshot> held) {
    if (writing != null && writing.isDone()) {
      onWritten(writing.join());
      writing = null;
    }
    if (writing == null && endpoint.now() - writtenAt >= intervalMillis(held)) {
      write(held);
    }
  }

  /** Begins the last write of a tile that stops in order. */
  void flush(Map<NodeId, Snapshot> held) {
    if (intervalMillis(held) < Long.MAX_VALUE) {
      write(held);
    }
  }

  /** Returns the shortest interval among the snapshots that differ from the disk's. */
  private long intervalMillis(Map<NodeId, Snapshot> held) {
    if (barred || (intervals.isEmpty() && written.isEmpty() && !failing)) {
      return Long.MAX_VALUE;
    }
    if (failing) {
      return RETRY_MILLIS;
    }
    long shortest = held.keySet().containsAll(written.keySet()) ? Long.MAX_VALUE : 0;
    for (Map.Entry<NodeId, Snapshot> each : held.entrySet()) {
      Duration interval = intervals.get(each.getKey().application());
      Snapshot old = written.get(each.getKey());
      if (interval != null && (old == null || !old.version().equals(each.getValue().version()))) {
        shortest = Math.min(shortest, interval.toMillis());
      }
    }
    return shortest;
  }

  private void write(Map<NodeId, Snapshot> held) {
    Map<NodeId, Snapshot> next = new LinkedHashMap<>(held);
    next.keySet().removeIf(node -> !covers(node) && !(onTrial && written.containsKey(node)));
    written = next;
    writtenAt = endpoint.now();
    endpoint
        .decisions()
        .log(
            DecisionLog.Topic.NODE,
            text -> "writes the snapshots of " + next.keySet() + " to disk");
    writing =
        disk.storage()
            .write(SnapshotCodec.encode(next, disk.generation()))
            .handle((done, failure) -> failure);
  }

  private void onWritten(@Nullable Throwable failure) {
    if (failure != null && !failing) {
      report(
          "cannot write the snapshots to disk, and will try again: "
              + Objects.requireNonNullElse(failure.getMessage(), failure));
    }
    failing = failure != null;
  }

  private void report(String detail) {
    events.emit(new Event.Notice("snapshot-disk", detail));
  }
}

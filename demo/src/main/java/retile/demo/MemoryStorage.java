package retile.demo;

import java.util.Arrays;
import java.util.Optional;
import retile.api.host.SnapshotStorage;
import retile.api.host.Storage;
import retile.scenario.Action;

/** A tile's disk, which outlives its crashes but not the demo. */
final class MemoryStorage implements Storage {
  private final MemorySnapshots snapshots = new MemorySnapshots();
  private Optional<byte[]> stored = Optional.of(new byte[0]);

  @Override
  public synchronized Optional<byte[]> read() {
    return stored.map(byte[]::clone);
  }

  @Override
  public synchronized void write(byte[] record) {
    stored = Optional.of(record.clone());
  }

  @Override
  public Optional<SnapshotStorage> snapshots() {
    return Optional.of(snapshots);
  }

  /** Leaves what a crash left. A torn record is never empty, as that would mean a new tile. */
  synchronized void damage(Action.Disk state) {
    if (state == Action.Disk.LOST) {
      snapshots.lose();
    }
    stored =
        switch (state) {
          case KEPT -> stored;
          case LOST -> Optional.empty();
          case TORN -> stored.map(whole -> Arrays.copyOf(whole, Math.max(1, whole.length / 2)));
        };
  }
}

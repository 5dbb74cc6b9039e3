package retile.demo;

import java.util.Optional;
import retile.api.host.SnapshotStorage;

/** The snapshots on a tile's disk, which outlive its crashes but not the demo. */
final class MemorySnapshots implements SnapshotStorage {
  private volatile Optional<byte[]> stored = Optional.empty();

  @Override
  public int generation() {
    return 1;
  }

  @Override
  public Optional<byte[]> read() {
    return stored.map(byte[]::clone);
  }

  @Override
  public void write(byte[] record) {
    stored = Optional.of(record.clone());
  }

  void lose() {
    stored = Optional.empty();
  }
}

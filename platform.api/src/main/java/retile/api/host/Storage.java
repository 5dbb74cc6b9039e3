package retile.api.host;

import java.io.IOException;
import java.util.Optional;
import org.osgi.annotation.versioning.ConsumerType;

/** The record that a tile keeps across restarts. Called from one thread at a time. */
@ConsumerType
public interface Storage {
  /**
   * Returns the record last written: an empty array for a tile of a new system that has never run,
   * and nothing if the record is gone, which costs the tile its vote until a plan admits it again.
   */
  Optional<byte[]> read() throws IOException;

  /** Replaces the record, and returns only once the new one would survive a power loss. */
  void write(byte[] record) throws IOException;

  /** Returns where the tile can keep snapshots. Without it they are in memory only. */
  default Optional<SnapshotStorage> snapshots() {
    return Optional.empty();
  }
}

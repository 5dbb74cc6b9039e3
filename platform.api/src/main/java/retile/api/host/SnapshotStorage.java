package retile.api.host;

import org.osgi.annotation.versioning.ConsumerType;

/**
 * A second record of a tile, for the snapshots that applications want on disk. Unlike the tile's
 * state, it is kept when planning is restarted, and it may simply be missing. It can be written
 * while the state is, from another thread, and should not make that write wait.
 */
@ConsumerType
public interface SnapshotStorage extends Storage {
  /**
   * Returns 1, plus the number of times that planning was restarted. All tiles must agree on it.
   */
  int generation();
}

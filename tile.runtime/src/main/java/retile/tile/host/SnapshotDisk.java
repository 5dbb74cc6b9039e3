package retile.tile.host;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * Where a tile keeps the snapshots of the applications that say {@code persist}.
 *
 * @param storage a record apart from the tile's state, so that neither waits for the other's
 *     writes. At an orderly stop it is given a last write, which must follow any that is under way.
 * @param generation 1, plus the number of times that planning was restarted
 */
public record SnapshotDisk(BackgroundStorage storage, int generation) {
  /** For a host that keeps no snapshots on disk. */
  public static final SnapshotDisk NONE =
      new SnapshotDisk(
          new BackgroundStorage() {
            @Override
            public Optional<byte[]> read() {
              return Optional.empty();
            }

            @Override
            public CompletableFuture<Void> write(byte[] record) {
              return CompletableFuture.completedFuture(null);
            }
          },
          1);
}

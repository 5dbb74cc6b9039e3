package retile.cluster.deploy;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;

/** The requests of a rollout. All but the first two begin with the rollout's random number. */
public enum DeployRequest {
  /** The peer's releases. */
  RELEASES,
  /** A part of a released jar, by its release and an offset. An empty part is the end. */
  FETCH,
  /** Reserves the peer. */
  HOLD,
  /** Keeps the peer reserved, if it still is. */
  RENEW,
  /** The peer's releases, and the names of the bundles in its deploy folder. */
  STOCK,
  /** A part of the jar to try, after its offset. */
  PART,
  /** Runs a release on trial. The reply says whether that touched a running node or a device. */
  TRY,
  /** Keeps the release that is on trial. */
  COMMIT,
  /** Ends the trial, if there is one, and frees the peer. */
  ABORT;

  /** Small enough to die young in a peer's heap: a full collection would pause the tile. */
  public static final int PART_BYTES = 128 << 10;

  /** How long a peer waits for a word from a rollout before it ends the trial by itself. */
  public static final Duration LEASE = Duration.ofSeconds(15);

  public static final Duration TRANSFER_LIMIT = Duration.ofSeconds(30);

  public String wireName() {
    return "bundle-" + name().toLowerCase(Locale.ROOT);
  }

  /** Returns the part of a file that begins at an offset. */
  public static byte[] part(Path file, long offset) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      in.skipNBytes(offset);
      return in.readNBytes(PART_BYTES);
    }
  }
}

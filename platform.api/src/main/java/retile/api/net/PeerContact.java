package retile.api.net;

import java.time.Duration;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * What an endpoint knows of one node from its traffic.
 *
 * @param silence the time since the node was last heard, if it ever was
 * @param wireVersion the highest version that both speak, once they have agreed on it. Messages to
 *     the node must keep to it.
 * @param mismatch why the node's traffic could not be read in the last few seconds
 */
public record PeerContact(
    Optional<Duration> silence, OptionalInt wireVersion, Optional<Mismatch> mismatch) {
  /** Why two peers of one cluster cannot talk. Later versions may add causes. */
  public enum Mismatch {
    /** The node has a key that has been replaced. This is a hint, which anyone can forge. */
    OLDER_KEY,
    /** This endpoint has a key that has been replaced. This is a hint, which anyone can forge. */
    NEWER_KEY,
    /** They have no wire version in common. */
    NO_COMMON_VERSION
  }
}

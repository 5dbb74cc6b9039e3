package retile.api.net;

import java.util.Map;
import java.util.Objects;
import javax.crypto.SecretKey;

/**
 * The keys of an endpoint. It has one, except while that is being replaced.
 *
 * @param series the same for all keys that replace one another, and no secret
 * @param accepted the keys that open what arrives, by their ranks, which are no secret either. A
 *     later key has a higher rank.
 * @param sending the rank of the key that encrypts what is sent
 */
public record TrafficKeys(int series, Map<Long, SecretKey> accepted, long sending) {
  /** Copies the map, and checks that it has the key to send with. */
  public TrafficKeys {
    accepted = Map.copyOf(accepted);
    if (!accepted.containsKey(sending)) {
      throw new IllegalArgumentException("no key has the rank " + sending);
    }
  }

  /** Returns the key that encrypts what is sent. */
  public SecretKey sendingKey() {
    return Objects.requireNonNull(accepted.get(sending));
  }
}

package retile.api.node;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ConsumerType;
import org.osgi.annotation.versioning.ProviderType;
import retile.api.status.Epoch;

/**
 * How a device that is not a tile, such as the fan's process, follows plans and reaches nodes.
 * Calls do not block and are safe from any thread.
 */
@ProviderType
public interface Gateway {
  /**
   * Sets who is told of plans and messages, or with null, nobody. It hears the newest plan first.
   */
  void listen(@Nullable Listener listener);

  /** Returns the newest plan that it has heard of. */
  Optional<Epoch> newestEpoch();

  /** Sends to the node of an instance on a tile. The message may be lost, late or doubled. */
  void send(String tile, String instance, byte[] message);

  /**
   * Tells the allocators that a tile's outputs are wrong. Repeat it until a plan blames the tile.
   */
  void report(String tile);

  /** Is called from one thread at a time, and must not block. */
  @ConsumerType
  interface Listener {
    /** Takes a plan newer than any before it. */
    void adopt(Epoch epoch);

    /** Takes a message from the node of an instance on a tile. */
    void receive(String tile, String instance, byte[] message);
  }
}

package retile.api.host;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ConsumerType;
import retile.api.model.Configuration;

/** Carries bytes between named peers. Messages may be lost, late, doubled or reordered. */
@ConsumerType
public interface Transport {
  /** Sends without blocking, from any thread. The caller does not touch the array again. */
  void send(String to, byte[] message);

  /**
   * Sets who is given this peer's messages, or with null, that they are dropped. The receiver may
   * be called on any thread and does not block.
   */
  void listen(@Nullable Consumer<byte[]> receiver);

  /**
   * Tells of a committed configuration that is newer than any told before, so that its processes
   * can be reached. It is called on the protocol's thread, and must not block.
   */
  default void follow(Configuration configuration) {}
}

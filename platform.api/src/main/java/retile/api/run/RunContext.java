package retile.api.run;

import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.osgi.annotation.versioning.ProviderType;
import retile.api.node.NodeContext;

/** What a tile gives one run. No call blocks, and each is safe from any thread. */
@ProviderType
public interface RunContext {
  /** Returns the node's own view of the tile. */
  NodeContext node();

  /** Returns when a fenced node must have ended: {@link System#nanoTime}, in milliseconds. */
  OptionalLong leaseUntil();

  /** Looks for the node's newest snapshot. No reply comes if the node is stopped meanwhile. */
  void fetch(Consumer<Optional<byte[]>> reply);

  /** Drops the node's messages from now on. */
  void cutOff();

  /** Tells the tile that the run has become ready, or has ended. */
  void onChange();
}

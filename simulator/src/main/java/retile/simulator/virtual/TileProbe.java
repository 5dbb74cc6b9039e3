package retile.simulator.virtual;

import java.util.Optional;
import retile.api.status.Epoch;
import retile.api.status.Order;

/** Sees what happens to the virtual tiles without an event that says so. */
public interface TileProbe {
  /** The tile's process has started, with the plan that its disk held. */
  void onBoot(String tile, Optional<Epoch> stored);

  /**
   * The tile's process is about to end. {@code injected} is false if the tile gives up by itself.
   */
  void onHalt(String tile, boolean injected);

  /** The tile's process is about to end with the whole cluster. {@link #onHalt} follows. */
  void onExit(String tile);

  /** Some tile is given the order of an operator who has seen the plan of an epoch. */
  void onOrder(Order order, long seenEpoch);
}

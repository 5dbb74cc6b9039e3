package retile.simulator.virtual;

import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import retile.api.node.Node;
import retile.api.node.NodeContext;

/** The simulator's component {@code leak}, which ends its tile's process after a while. */
public final class LeakNode implements Node {
  /** The name that a system file gives as the {@code component}. */
  public static final String FACTORY = "leak";

  /** The setting for how long the node runs before the process ends. */
  public static final String ENDS_AFTER = "ends-after";

  /**
   * The setting for how long the tile then stays down. Without it, the tile waits for a {@code
   * recover}.
   */
  public static final String REBOOTS_AFTER = "reboots-after";

  private final Consumer<Optional<Duration>> endProcess;

  LeakNode(Consumer<Optional<Duration>> endProcess) {
    this.endProcess = endProcess;
  }

  @Override
  public void start(NodeContext context) {
    Optional<Duration> downFor = NodeSettings.duration(context, REBOOTS_AFTER);
    context.every(
        NodeSettings.duration(context, ENDS_AFTER).orElse(Duration.ofSeconds(1)),
        () -> endProcess.accept(downFor));
  }
}

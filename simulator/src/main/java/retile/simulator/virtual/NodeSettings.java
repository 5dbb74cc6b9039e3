package retile.simulator.virtual;

import java.time.Duration;
import java.util.Optional;
import retile.api.node.NodeContext;
import retile.file.Durations;

/** Reads the settings that only the simulator gives a meaning. */
final class NodeSettings {
  private NodeSettings() {}

  static Optional<Duration> duration(NodeContext context, String key) {
    try {
      return Optional.ofNullable(context.settings().get(key)).map(Durations::parse);
    } catch (IllegalArgumentException bad) {
      throw new IllegalArgumentException(key + " " + bad.getMessage(), bad);
    }
  }
}

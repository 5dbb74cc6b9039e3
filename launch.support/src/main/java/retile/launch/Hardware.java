package retile.launch;

import java.util.Map;

/**
 * Which driver a framework gets.
 *
 * @param real whether it is the Raspberry Pi's, and not the simulated one
 * @param settings the framework properties that tell the driver how the node is wired
 */
public record Hardware(boolean real, Map<String, String> settings) {
  /** The board and the fan that need no wires. */
  public static final Hardware SIMULATED = new Hardware(false, Map.of());

  static final String SIMULATED_DRIVER = "retile.hw.sim";
  static final String PI_DRIVER = "retile.hw.pi";

  /** Copies the map. */
  public Hardware {
    settings = Map.copyOf(settings);
  }

  String driver() {
    return real ? PI_DRIVER : SIMULATED_DRIVER;
  }
}

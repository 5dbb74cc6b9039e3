package retile.cluster.folder;

import retile.file.Documents;
import retile.file.Fields;
import retile.file.SourcePosition;
import retile.file.Value;
import retile.file.NameHints;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import retile.api.model.FanSettings;
import retile.hw.pi.settings.BadSettingException;
import retile.hw.pi.settings.BoardSettings;
import retile.hw.pi.settings.FanDriverSettings;
import retile.hw.pi.settings.DriverSettings;

/** A cluster's {@code hardware.yaml}: which nodes have real devices, and how they are wired. */
public final class HardwareFile {
  /** The file's name in a cluster folder. */
  public static final String NAME = "hardware.yaml";

  private static final int VERSION = 1;

  private enum Driver {
    PI,
    SIMULATED
  }

  private HardwareFile() {}

  /** Returns the text of a new cluster's file. */
  public static String initial(boolean simulated) {
    return """
        # The nodes' devices; docs/hardware.md lists the settings. A node reads this when it starts.
        version: %d
        driver: %s  # pi or simulated

        # The pins of every tile, by BCM number.
        # board: {red-pin: 12, green-pin: 16, blue-pin: 20, health-pin: 13, corrupt-pin: 26, crash-pin: 21}

        # On a Pi the motor stays off until its PWM channel is named and the load cell is calibrated.
        # fan: {pwm-chip: 0, pwm-channel: 0, sensor: nau7802, counts-per-newton: 0}

        # Nodes that differ.
        # nodes:
        #   7: {board: {common-anode: true}}
        #   fan: {driver: simulated}
        """
        .formatted(VERSION, simulated ? "simulated" : "pi");
  }

  /**
   * Checks the whole file, and returns one node's part.
   *
   * @param nodes the names of the tiles, and of the fan node if there is one
   * @param ownFolder where the node's driver may keep files
   * @return the framework properties for the Pi's driver; nothing if the node's is the simulated
   *     one
   */
  public static Optional<Map<String, String>> read(
      Path file, List<String> nodes, String node, Path ownFolder) {
    Fields top =
        new Fields(
            Documents.read(file),
            "the hardware file",
            List.of("version", "driver", "board", "fan", "nodes"));
    if (top.whole("version") != VERSION) {
      throw top.placeOf("version")
          .error("this release reads only version " + VERSION + " of the hardware file");
    }
    Driver driver = top.choice("driver", Driver.class);
    Map<String, String> properties = new HashMap<>(board(List.of(top)));
    properties.putAll(fan(top));
    for (Value.Entry entry : top.entries("nodes")) {
      String name = Value.composed(entry.key().text());
      if (!nodes.contains(name)) {
        throw entry
            .key()
            .error("the system has no node " + NameHints.quote(name) + NameHints.hint(name, nodes));
      }
      List<String> keys =
          name.equals(FanSettings.NODE) ? List.of("driver") : List.of("driver", "board");
      Fields own = new Fields(entry.value(), "node " + NameHints.quote(name), keys);
      Map<String, String> board = board(List.of(top, own));
      Driver chosen = own.choice("driver", top.choice("driver", Driver.class));
      if (name.equals(node)) {
        properties.putAll(board);
        driver = chosen;
      }
    }
    properties.put(DriverSettings.FOLDER, ownFolder.toString());
    return driver == Driver.PI ? Optional.of(properties) : Optional.empty();
  }

  private static Map<String, String> board(List<Fields> layers) {
    return section(layers, "board", BoardSettings.KEYS, BoardSettings.PREFIX, BoardSettings::of);
  }

  private static Map<String, String> fan(Fields top) {
    return section(
        List.of(top), "fan", FanDriverSettings.KEYS, FanDriverSettings.PREFIX, FanDriverSettings::of);
  }

  /**
   * Lays each mapping's settings over those before it, and has the driver's own code check them.
   */
  private static Map<String, String> section(
      List<Fields> layers,
      String name,
      List<String> keys,
      String prefix,
      Consumer<DriverSettings> check) {
    Map<String, String> properties = new HashMap<>();
    Map<String, SourcePosition> places = new HashMap<>();
    for (Fields layer : layers) {
      Fields fields = new Fields(layer.orEmpty(name), name, keys);
      for (String key : fields.given()) {
        String text =
            key.equals("common-anode")
                ? Boolean.toString(fields.flag(key, false))
                : fields.required(key).text(key, "a single value").strip();
        properties.put(prefix + key, text);
        places.put(key, fields.placeOf(key));
      }
    }
    try {
      check.accept(key -> properties.get(prefix + key));
    } catch (BadSettingException bad) {
      throw places
          .getOrDefault(bad.key(), layers.get(0).placeOf(name))
          .error(String.valueOf(bad.getMessage()));
    }
    return properties;
  }
}

package retile.hw.pi.settings;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * How a tile's board is wired. Pins are BCM numbers.
 *
 * @param redPin the RGB LED's red channel
 * @param greenPin its green channel
 * @param bluePin its blue channel
 * @param commonAnode whether a low pin lights a channel
 * @param healthPin the health LED, lit by a high pin
 * @param corruptPin the switch to ground that makes outputs wrong
 * @param crashPin the switch to ground that silences the tile
 * @param debounceMillis how long a switch must rest in a new position
 */
public record BoardSettings(
    int redPin,
    int greenPin,
    int bluePin,
    boolean commonAnode,
    int healthPin,
    int corruptPin,
    int crashPin,
    int debounceMillis) {
  /** What comes before a key in a framework property. */
  public static final String PREFIX = "retile.hw.pi.board.";

  /** The keys that {@link #of} reads. */
  public static final List<String> KEYS =
      List.of(
          "red-pin",
          "green-pin",
          "blue-pin",
          "common-anode",
          "health-pin",
          "corrupt-pin",
          "crash-pin",
          "debounce-millis");

  private static final int LAST_HEADER_PIN = 27;

  /** Reads the settings, or throws {@link BadSettingException}. */
  public static BoardSettings of(DriverSettings given) {
    Map<Integer, String> users = new HashMap<>();
    return new BoardSettings(
        pin(given, "red-pin", 12, users),
        pin(given, "green-pin", 16, users),
        pin(given, "blue-pin", 20, users),
        given.either("common-anode", "false", "true").equals("true"),
        pin(given, "health-pin", 13, users),
        pin(given, "corrupt-pin", 26, users),
        pin(given, "crash-pin", 21, users),
        given.whole("debounce-millis", 20, 0, 1000));
  }

  private static int pin(
      DriverSettings given, String key, int otherwise, Map<Integer, String> users) {
    int pin = given.whole(key, otherwise, 0, LAST_HEADER_PIN);
    String other = users.put(pin, key);
    if (other != null) {
      throw new BadSettingException(
          given.text(key) == null ? other : key, other + " and " + key + " are both " + pin);
    }
    return pin;
  }
}

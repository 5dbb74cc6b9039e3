package retile.hw.pi;

import java.util.Map;
import retile.hw.pi.settings.DriverSettings;

/** Settings for a test: the defaults, with some replaced. */
final class TestSettings {
  private TestSettings() {}

  static DriverSettings with(Map<String, Object> values) {
    return key -> values.containsKey(key) ? values.get(key).toString() : null;
  }
}

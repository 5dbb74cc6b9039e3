package retile.api.model;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TimingTest {
  @Test
  void acceptsTheSmallestSettings() {
    assertEquals(Duration.ofMillis(2), timing(1, 2, 1, 0).timeout());
  }

  @ParameterizedTest
  @CsvSource({"0, 200, 1000, 0", "50, 99, 1000, 0", "50, 200, 0, 0", "50, 200, 1000, -1"})
  void refusesSettingsThatCannotWork(int heartbeat, int timeout, int solveLimit, int startUp) {
    assertThrows(
        IllegalArgumentException.class, () -> timing(heartbeat, timeout, solveLimit, startUp));
  }

  private static Timing timing(int heartbeat, int timeout, int solveLimit, int startUp) {
    return new Timing(
        Duration.ofMillis(heartbeat),
        Duration.ofMillis(timeout),
        Duration.ofMillis(solveLimit),
        Duration.ofMillis(startUp));
  }
}

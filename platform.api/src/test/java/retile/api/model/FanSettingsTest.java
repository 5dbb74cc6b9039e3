package retile.api.model;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FanSettingsTest {
  @ParameterizedTest
  @CsvSource({"3, 0.5", "12, 1", "48, 1"})
  void theDefaultBiasHoldsTheTargetOnANominalFan(double target, double bias) {
    assertEquals(bias, FanSettings.defaults("c", target, Timing.DEFAULT).bias(), 1e-12);
  }

  @ParameterizedTest
  @CsvSource({"200, 800", "237, 948", "238, 950", "5000, 950"})
  void theDefaultHoldIsFourTimeoutsButUnderASecond(int timeoutMillis, int holdMillis) {
    Timing timing =
        new Timing(
            Duration.ofMillis(50),
            Duration.ofMillis(timeoutMillis),
            Duration.ofSeconds(1),
            Duration.ZERO);
    assertEquals(Duration.ofMillis(holdMillis), FanSettings.defaults("c", 5, timing).hold());
  }

  @ParameterizedTest
  @CsvSource(
      textBlock =
          """
      0,        0.5, 0,  0,   20,  0,  1, 1,    target
      NaN,      0.5, 0,  0,   20,  0,  1, 1,    target
      Infinity, 0.5, 0,  0,   20,  0,  1, 1,    target
      5,        0.5, -1, 0,   20,  0,  1, 1,    gain
      5,        0.5, 0,  -1,  20,  0,  1, 1,    tolerance
      5,        1.1, 0,  0,   20,  0,  1, 1,    bias
      5,        NaN, 0,  0,   20,  0,  1, 1,    bias
      5,        0.5, 0,  0,   0,   0,  1, 1,    period
      5,        0.5, 0,  0,   101, 0,  1, 1,    period
      5,        0.5, 0,  0,   20,  -1, 1, 1,    hold
      5,        0.5, 0,  0,   20,  0,  0, 1,    strikes
      5,        0.5, 0,  0,   20,  0,  2, 1,    strikes
      5,        0.5, 0,  0,   20,  0,  1, 1001, window
      """)
  void refusesASettingThatCannotWorkAndNamesIt(
      double target,
      double bias,
      double gain,
      double tolerance,
      int periodMillis,
      int holdMillis,
      int strikes,
      int window,
      String setting) {
    Duration period = Duration.ofMillis(periodMillis);
    Duration hold = Duration.ofMillis(holdMillis);
    String message =
        assertThrows(
                IllegalArgumentException.class,
                () ->
                    new FanSettings(
                        "c", target, bias, gain, tolerance, period, hold, strikes, window))
            .getMessage();
    assertTrue(message.contains(setting), message);
  }
}

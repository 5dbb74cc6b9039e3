package retile.hw.pi;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.pi4j.Pi4J;
import com.pi4j.context.Context;
import com.pi4j.io.gpio.digital.DigitalOutput;
import com.pi4j.io.gpio.digital.DigitalState;
import com.pi4j.io.gpio.digital.PullResistance;
import com.pi4j.plugin.mock.provider.gpio.digital.MockDigitalInput;
import com.pi4j.plugin.mock.provider.gpio.digital.MockDigitalInputProvider;
import com.pi4j.plugin.mock.provider.gpio.digital.MockDigitalOutputProvider;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import retile.api.hardware.Board;
import retile.api.hardware.Colour;
import retile.hw.pi.settings.BoardSettings;

class GpioBoardTest {
  private final Context pi4j =
      Pi4J.newContextBuilder()
          .add(MockDigitalInputProvider.newInstance(), MockDigitalOutputProvider.newInstance())
          .build();

  @AfterEach
  void shutDown() {
    pi4j.shutdown();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void lightsTheLedsAndPutsThemOutAtShutdown(boolean commonAnode) {
    GpioBoard board = board(Map.of("common-anode", commonAnode));
    List<DigitalOutput> rgb = List.of(led(12), led(16), led(20));
    DigitalOutput health = led(13);
    for (Colour colour : Colour.values()) {
      board.showColour(colour);
      board.showHealth(colour.hasBlue());
      board.poll(0);
      assertEquals(
          List.of(colour.hasRed(), colour.hasGreen(), colour.hasBlue()),
          rgb.stream().map(pin -> pin.isHigh() != commonAnode).toList());
      assertEquals(colour.hasBlue(), health.isHigh());
    }
    pi4j.shutdown();
    assertTrue(health.isLow() && rgb.stream().allMatch(pin -> pin.isHigh() == commonAnode));
  }

  @ParameterizedTest
  @ValueSource(ints = {26, 21})
  void aSwitchIsOnOnceItHasRestedLow(int pin) {
    GpioBoard board = board(Map.of());
    assertEquals(PullResistance.PULL_UP, contact(pin).pull());
    assertEquals(List.of(true, true), switches(board), "mock inputs start low");
    contact(26).mockState(DigitalState.HIGH);
    contact(21).mockState(DigitalState.HIGH);
    board.poll(0);
    for (int now = 20; now <= 200; now += 5) {
      contact(pin).mockState(now % 20 == 0 ? DigitalState.HIGH : DigitalState.LOW);
      board.poll(now);
      assertEquals(List.of(false, false), switches(board));
    }
    contact(pin).mockState(DigitalState.LOW);
    board.poll(205);
    board.poll(224);
    assertEquals(List.of(false, false), switches(board));
    board.poll(225);
    assertEquals(List.of(pin == 26, pin == 21), switches(board));
  }

  @ParameterizedTest
  @CsvSource({
    "12, red-pin and crash-pin are both 12",
    "40, 'crash-pin must be a whole number from 0 to 27, not \"40\"'"
  })
  void refusesABadPin(int pin, String message) {
    assertEquals(
        message,
        assertThrows(IllegalArgumentException.class, () -> board(Map.of("crash-pin", pin)))
            .getMessage());
  }

  private GpioBoard board(Map<String, Object> values) {
    return new GpioBoard(
        pi4j,
        BoardSettings.of(TestSettings.with(values)),
        event -> {
          throw new AssertionError(event);
        });
  }

  private static List<Boolean> switches(Board board) {
    return List.of(board.isCorruptSwitchOn(), board.isCrashSwitchOn());
  }

  private DigitalOutput led(int pin) {
    return pi4j.io("retile-" + pin);
  }

  private MockDigitalInput contact(int pin) {
    return pi4j.io("retile-" + pin);
  }
}

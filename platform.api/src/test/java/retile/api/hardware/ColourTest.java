package retile.api.hardware;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ColourTest {
  @Test
  void isFoundByNameInAnyCase() {
    assertEquals(Optional.of(Colour.CYAN), Colour.named("cYan"));
    assertEquals(Optional.empty(), Colour.named("orange"));
  }

  @ParameterizedTest
  @CsvSource({
    "OFF, ''",
    "RED, r",
    "GREEN, g",
    "BLUE, b",
    "YELLOW, rg",
    "MAGENTA, rb",
    "CYAN, gb",
    "WHITE, rgb"
  })
  void lightsTheChannelsThatMixToIt(Colour colour, String channels) {
    assertEquals(
        channels,
        (colour.hasRed() ? "r" : "")
            + (colour.hasGreen() ? "g" : "")
            + (colour.hasBlue() ? "b" : ""));
  }
}

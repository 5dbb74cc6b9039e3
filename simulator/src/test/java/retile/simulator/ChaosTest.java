package retile.simulator;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;
import retile.simulator.chaos.Chaos;

class ChaosTest {

  @Test
  void theSeedAloneDecidesTheOutcome() {
    Chaos.Summary first = Chaos.run(PaperSystem.system(), 10, 2, sofar -> {});
    assertEquals(10, first.histories(), first::toString);
    assertEquals(first, Chaos.run(PaperSystem.system(), 10, 2, sofar -> {}));
  }
}

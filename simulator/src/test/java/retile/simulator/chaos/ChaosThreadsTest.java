package retile.simulator.chaos;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import retile.api.model.SystemSpec;

class ChaosThreadsTest {
  @Test
  void oneThreadGivesTheSameSummaryAsAllCores() {
    SystemSpec system = RandomSystems.draw(new SplittableRandom(1));

    assertEquals(
        Chaos.run(system, 6, 2, sofar -> {}),
        Chaos.search(system, 6, 2, sofar -> {}, Runnable::run));
  }
}

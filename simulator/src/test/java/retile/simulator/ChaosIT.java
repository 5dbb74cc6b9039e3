package retile.simulator;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Optional;
import org.junit.jupiter.api.Test;
import retile.simulator.chaos.Chaos;

class ChaosIT {
  @Test
  void randomHistoriesKeepEveryInvariant() {
    Chaos.Summary summary = Chaos.run(PaperSystem.system(), 120, 1, sofar -> {});

    assertEquals(Optional.empty(), summary.failure().map(Chaos.FailedHistory::violation));
    assertEquals(120, summary.histories());
    assertTrue(summary.recovered() > 100, "most histories must be held to a recovery: " + summary);
    assertTrue(summary.epochs() > 360, "histories must cause plans: " + summary);
  }
}

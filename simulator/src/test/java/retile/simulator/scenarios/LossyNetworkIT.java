package retile.simulator.scenarios;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

class LossyNetworkIT {
  @Test
  void fivePercentMessageLossForTenMinutesCostsNoTileAndNoLink() {
    SimulatedScenario run =
        SimulatedScenario.onPaper("events: [{at: 0s, network: {loss: 0.05}}]\nuntil: 600s");

    run.assertRecovered().assertFanNeverStopped();
    assertEquals(1, run.plans().size());
  }
}

package retile.simulator.scenarios;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import retile.api.host.Event;
import retile.api.status.Epoch;

/** A solve that takes long does not hold up the repair of the highest priorities. */
class QuickPlanTest {
  @ParameterizedTest
  @ValueSource(strings = {"crowded-fan-stops", "flap-starves"})
  void theControllersRunAgainWithinTwoTimeoutsAndThePlanIsThenProven(String fault)
      throws IOException {
    SimulatedScenario run =
        SimulatedScenario.ofFault(fault, 1).assertRecovered().assertFanNeverStopped();

    Epoch quick = run.plans().get(1).event();
    assertFalse(quick.result().optimal());
    for (String controller : List.of("controller-1", "controller-2")) {
      String tile = quick.result().plan().tilesOf(controller).get(0);
      assertTrue(run.when(tile, new Event.Started(controller, "1"), 500) <= 500 + 400);
    }
    assertTrue(run.lastPlan().result().optimal());
    assertEquals(List.of(), run.lastPlan().result().score().dropped());
  }

  @Test
  void oneSolverThatIsInTimeIsEnoughForTheBestPlan() {
    SimulatedScenario.onPaper(
            """
        events:
          - {at: 500ms, sabotage: [7, 10], fault: slow}
          - {at: 1s, crash: [1]}
        """)
        .assertRecovered()
        .assertPlansAreBest();
  }
}

package retile.demo;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import retile.api.status.Epoch;
import retile.api.status.FanState;
import retile.scenario.Scenario;
import retile.scenario.ScenarioStep;

/** Takes the example's steps one by one, each as soon as the one before has had its effect. */
@Tag("paired")
class PaperResultsIT {
  private final Scenario scenario = TestDemo.example("paper-results.yaml");
  private final Iterator<ScenarioStep> steps = scenario.steps().iterator();
  private TestDemo run;

  @AfterEach
  void stop() {
    run.close();
  }

  @Test
  void walksThroughTheSevenSituations(@TempDir Path folder) throws Exception {
    run = new TestDemo(scenario, folder);
    assertEquals(List.of(), dropped(run.epoch()));

    Epoch isolated = replan(5);
    assertEquals(Set.of("1", "6", "8", "9", "15"), isolated.faults().tiles());
    assertTrue(run.system.tile("5").status().orElseThrow().up());
    assertFalse(uses(isolated, "5"), "(a) the isolated tile is unused");
    assertEquals(List.of("led"), dropped(isolated));

    Epoch recovered = replan(1);
    assertTrue(uses(recovered, "8"), "(b) the recovered tile is used");
    assertEquals(List.of(), dropped(recovered));

    assertEquals(List.of("allocator-3", "led"), dropped(replan(1)), "(c) drops by priority");

    Epoch twoControllers = replan(1);
    assertEquals(List.of("controller-3", "led"), dropped(twoControllers), "(d) allocators run");
    run.awaitFan(FanState.RUNNING);

    step();
    run.awaitFan(FanState.STOPPED);
    run.until(() -> run.system.fan().orElseThrow().thrust() < 0.5);
    step();
    run.awaitFan(FanState.RUNNING);
    assertEquals(twoControllers, run.epoch(), "(e, f) one against one blames nobody");

    Epoch last = replan(1);
    assertEquals(
        List.of("controller-3", "allocator-1", "allocator-2", "allocator-3", "led"), dropped(last));
    run.awaitFan(FanState.RUNNING);
    step();
    run.awaitFan(FanState.STOPPED);
    assertEquals(last.number(), run.epoch().number(), "(g) nothing is replanned");
    assertFalse(steps.hasNext());
  }

  private void step() {
    run.system.perform(steps.next().action());
  }

  private Epoch replan(int stepCount) throws InterruptedException {
    for (int taken = 0; taken < stepCount; taken++) {
      long before = run.epoch().number();
      step();
      run.awaitPlan(epoch -> epoch.number() > before);
    }
    return run.epoch();
  }

  private static List<String> dropped(Epoch epoch) {
    return epoch.result().score().dropped();
  }

  private static boolean uses(Epoch epoch, String tile) {
    return epoch.result().plan().placement().values().stream().anyMatch(on -> on.contains(tile));
  }
}

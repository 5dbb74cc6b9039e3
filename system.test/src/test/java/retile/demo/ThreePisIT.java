package retile.demo;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import retile.api.host.Event;
import retile.api.status.Epoch;

/** The example of three shared machines, with all three solvers, on Felix. */
@Tag("paired")
class ThreePisIT {
  @TempDir Path folder;

  @Test
  void theLowestPriorityGivesWayAndComesBack() throws Exception {
    try (TestDemo demo = new TestDemo(TestDemo.example("three-pis.yaml"), folder)) {
      assertEquals(List.of(), demo.epoch().result().score().dropped());

      demo.shell("crash pi1");
      Epoch repaired =
          demo.awaitPlan(
              epoch -> epoch.faults().tiles().equals(Set.of("pi1")) && epoch.result().optimal());
      assertEquals(List.of("allocator-3", "recorder"), repaired.result().score().dropped());

      demo.shell("recover pi1");
      assertEquals(
          List.of(),
          demo.awaitPlan(epoch -> epoch.faults().tiles().isEmpty()).result().score().dropped());
      assertEquals(
          List.of(),
          demo.events(Event.Notice.class).stream()
              .filter(notice -> notice.kind().endsWith("-failed"))
              .toList());
    }
  }
}

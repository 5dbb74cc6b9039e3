package retile.deploy.folder;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.lang.ref.WeakReference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.osgi.framework.wiring.BundleWiring;
import retile.api.hardware.Motor;
import retile.api.hardware.ThrustSensor;

/** Many swaps of each bundle that comes with Retile, while it is in use. */
class LeakIT {
  /** A single loader or thread that is left fails the test, so more swaps only find rare leaks. */
  private static final int SWAPS = Integer.getInteger("swaps", 15);

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"retile.solver.search", "retile.solver.choco", "retile.solver.ojalgo"})
  void aSolverLeavesNothingBehind(String name) throws Exception {
    try (TestPeer tile = TestPeer.tile(folder)) {
      tile.awaitNotice("PlanAdopted");
      swapOften(tile, name);
      assertFalse(tile.events.toString().contains("set-aside"));
    }
  }

  @Test
  void theSimulatedDriverLeavesNothingBehindAndKeepsItsThrust() throws Exception {
    try (TestPeer fan = TestPeer.fan(folder, Map.of())) {
      fan.service(Motor.class).orElseThrow().setThrottle(0.5);
      fan.until(() -> fan.service(ThrustSensor.class).orElseThrow().newtons() > 3);
      swapOften(fan, "retile.hw.sim");
      assertEquals(3, fan.service(ThrustSensor.class).orElseThrow().newtons(), 0.1);
    }
  }

  @Test
  void thePiDriverLeavesNothingBehindAndKeepsItsPulseAndTare() throws Exception {
    try (PiFan fan = new PiFan(folder)) {
      swapOften(fan.node, "retile.hw.pi");
      assertFalse(fan.node.events.toString().contains("-safe"), fan.node.events::toString);
      assertEquals(PiFan.HALF, fan.pulse());
      assertEquals(5, fan.newtons(), 0.2);
    }
  }

  private void swapOften(TestPeer node, String name) throws Exception {
    Path jar = Files.copy(node.file(name + ".jar"), folder.resolve("again.jar"));
    List<WeakReference<ClassLoader>> loaders = new ArrayList<>();
    Map<String, Long> before = threads();
    for (int swap = 0; swap < SWAPS; swap++) {
      loaders.add(
          new WeakReference<>(
              node.bundles(name).get(0).adapt(BundleWiring.class).getClassLoader()));
      node.deployed().tryOut(jar);
      node.deployed().confirm();
    }
    assertEquals(1, node.bundles(name).size());
    node.until(
        () ->
            threads().entrySet().stream()
                .allMatch(kind -> kind.getValue() <= before.getOrDefault(kind.getKey(), 0L)));
    node.until(
        () -> {
          System.gc();
          return loaders.stream().allMatch(loader -> loader.refersTo(null));
        });
  }

  /** Counts threads by name, but for the test's own and the one that Felix starts on demand. */
  private static Map<String, Long> threads() {
    return Thread.getAllStackTraces().keySet().stream()
        .map(thread -> thread.getName().replaceAll("[0-9]", ""))
        .filter(name -> !name.matches("awaitility.*|FelixFrameworkWiring"))
        .collect(Collectors.groupingBy(name -> name, Collectors.counting()));
  }
}

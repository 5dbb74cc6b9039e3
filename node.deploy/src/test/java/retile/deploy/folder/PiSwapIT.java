package retile.deploy.folder;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import retile.api.host.Event;

/** The Pi's driver under a running fan. */
@Execution(ExecutionMode.CONCURRENT)
class PiSwapIT {
  private static final String DRIVER = "retile.hw.pi.jar";

  @TempDir Path folder;
  private PiFan fan;

  @BeforeEach
  void start() {
    fan = new PiFan(folder);
  }

  @AfterEach
  void stop() throws InterruptedException {
    fan.close();
  }

  @Test
  void aDriverThatIsRefusedLeavesTheFanRunningAndTheEndOfTheNodeStopsIt() throws Exception {
    byte[] sound = Files.readAllBytes(fan.node.file(DRIVER));
    List<Event> all = new ArrayList<>();
    fan.node.drop(
        DRIVER,
        SampleBundles.plain("9", "Bundle-SymbolicName: retile.hw.pi"),
        "it leaves the node with no Motor");
    all.addAll(fan.node.events);
    fan.node.drop("sim.jar", Files.readAllBytes(TestPeer.jarOf("hw.sim")), "barred by the test");
    all.addAll(fan.node.events);
    fan.node.drop(DRIVER, sound, "bundle-started");
    all.addAll(fan.node.events);

    assertFalse(all.toString().contains("-safe"), all::toString);
    assertEquals(PiFan.HALF, fan.pulse());
    assertEquals(5, fan.newtons(), 0.2);
    fan.close();
    assertEquals(PiFan.SAFE, fan.pulse());
  }

  @Test
  void theWatchdogStopsTheFanIfNoDriverComesAndTheNextOneArmsAnew() throws Exception {
    Path aside = Files.move(fan.node.file(DRIVER), folder.resolve(DRIVER));
    fan.node.awaitNotice("device-safe, detail=retile.hw.pi.fan: no driver took over");
    assertEquals(PiFan.SAFE, fan.pulse());

    fan.node.drop(DRIVER, Files.readAllBytes(aside), "motor-ready");
    assertTrue(fan.node.events.toString().contains("motor-safe"));
    assertEquals(0, fan.newtons(), 0.2, "a new tare");
  }

  @Test
  void theEndOfTheNodeInTheMiddleOfASwapStopsTheFan() throws Exception {
    fan.node.bundles("retile.hw.pi").get(0).stop();
    fan.close();
    assertEquals(PiFan.SAFE, fan.pulse());
  }

  @Test
  void theScriptStopsAFanThatIsLeftRunning() throws Exception {
    Process script =
        new ProcessBuilder(
                "sh", "../launch/src/dist/lib/safe-pulse", folder.resolve("safe-pulse").toString())
            .redirectErrorStream(true)
            .start();
    assertEquals("", new String(script.getInputStream().readAllBytes(), StandardCharsets.UTF_8));
    assertEquals(0, script.waitFor());
    // The driver writes only when its pulse changes, so it does not undo this.
    assertEquals(PiFan.SAFE, fan.pulse());
  }
}

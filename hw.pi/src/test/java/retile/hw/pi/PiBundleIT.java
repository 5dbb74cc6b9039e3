package retile.hw.pi;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import retile.api.hardware.Board;
import retile.api.hardware.Motor;
import retile.api.hardware.ThrustSensor;
import retile.api.host.Identity;

class PiBundleIT {
  @TempDir Path folder;
  private TestFramework rig;

  @BeforeEach
  void startFelix() throws Exception {
    rig = new TestFramework(folder, Map.of());
  }

  @AfterEach
  void stopFelix() throws Exception {
    rig.close();
  }

  @Test
  void saysWhyItIsIdleOffAPi() throws Exception {
    rig.fake.write("firmware/devicetree/base/model", "Other board\0");
    rig.start(Identity.DEVICE);
    rig.awaitNotice("pi-idle, detail=the fan is not driven: this is not a Raspberry Pi");
    assertNull(rig.service(Motor.class));
    assertEquals("0\n", rig.fake.pulseNanos());
  }

  @Test
  void withNoWatchdogStoppingTheBundleLeavesTheSafePulseAndNoThread() throws Exception {
    rig.runFan();
    rig.bundle.stop();
    assertEquals("1000000", rig.fake.pulseNanos());
    assertEquals("1", rig.fake.read(FakeSysfs.CHANNEL + "enable"));
    assertNull(rig.service(ThrustSensor.class));
    assertTrue(
        Thread.getAllStackTraces().keySet().stream()
            .noneMatch(thread -> thread.getName().startsWith("retile-")));
  }

  @Test
  void theWatchdogStopsTheMotorWhenTheSensorGoes() throws Exception {
    rig.runFan();
    Files.delete(rig.fake.root().resolve(FakeSysfs.RAW));
    rig.awaitNotice("no fresh reading; " + rig.fake.root());
    assertEquals("1000000", rig.fake.pulseNanos());
    assertEquals(Double.NaN, rig.service(ThrustSensor.class).newtons());
  }

  @Test
  void anExitOfTheJvmLeavesTheSafePulse() throws Exception {
    Path child = folder.resolve("child");
    Path log = folder.resolve("child.log");
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                TestFramework.class.getName(),
                child.toString())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      assertTrue(process.waitFor(90, TimeUnit.SECONDS));
      assertEquals(0, process.exitValue(), Files.readString(log));
      assertEquals("1000000", new FakeSysfs(child.resolve("sys")).pulseNanos());
    } finally {
      process.destroyForcibly();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "pwm-chip | 0 | pwmchip0 does not exist; check pwm-chip",
        "pwm-channel | 4 | has channels 0 to 3",
        "max-newtons | NaN | max-newtons must be a number"
      })
  void namesABadSetting(String name, String value, String message) throws Exception {
    restartWith(Map.of(name, value));
    rig.start(Identity.DEVICE);
    rig.awaitNotice(message);
    assertNull(rig.service(Motor.class));
  }

  @Test
  void theEmbeddedGpioProviderRunsUpToTheMissingChip() throws Exception {
    assumeNoRealPins();

    rig.start(Identity.TILE);
    rig.awaitNotice("No gpio chip");
    assertNull(rig.service(Board.class));
    assertNotNull(rig.bundle.getEntry("lib/aarch64/pi4j-gpiod/libgpiod.so"));
  }

  @Test
  void theEmbeddedI2cProviderRunsUpToTheMissingBus() throws Exception {
    assumeTrue(Files.notExists(Path.of("/dev/i2c-255")));
    restartWith(Map.of("sensor", "NAU7802", "i2c-bus", "255"));
    rig.start(Identity.DEVICE);
    rig.awaitNotice("I2C bus 255");
    assertNull(rig.service(Motor.class));
    assertEquals("1000000", rig.fake.pulseNanos());
    assertNotNull(rig.bundle.getEntry("lib/aarch64/pi4j-linuxfs/libpi4j-linuxfs.so"));
  }

  private void restartWith(Map<String, String> changes) throws Exception {
    rig.close();
    rig = new TestFramework(folder.resolve("changed"), changes);
  }

  private static void assumeNoRealPins() {
    assumeTrue(new Sysfs(Path.of("/sys")).whyNotPi().isPresent());
  }
}

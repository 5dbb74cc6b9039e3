package retile.deploy.folder;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import retile.api.hardware.Motor;
import retile.api.hardware.ThrustSensor;
import retile.hw.pi.settings.DriverSettings;
import retile.hw.pi.settings.FanDriverSettings;

/**
 * A fan's process with the Pi's driver on a fake sysfs, at half throttle and with 5 N on its HX711.
 */
final class PiFan implements AutoCloseable {
  static final String SAFE = "1000000";
  static final String HALF = "1500000";

  private static final String CHANNEL = "class/pwm/pwmchip0/pwm0/";
  private static final String RAW = "bus/iio/devices/iio:device0/in_voltage0_raw";

  final TestPeer node;
  private final Path sysfs;
  private final Thread world = new Thread(this::run, "fake fan");
  private volatile boolean closed;
  private volatile int load;

  PiFan(Path folder) {
    sysfs = folder.resolve("fake sys");
    write("firmware/devicetree/base/model", "Raspberry Pi 4 Model B");
    write("class/pwm/pwmchip0/npwm", "2");
    write(CHANNEL + "polarity", "normal");
    List.of("period", "duty_cycle", "enable").forEach(file -> write(CHANNEL + file, "0"));
    write("bus/iio/devices/iio:device0/name", "hx711");
    Map<String, String> settings =
        new HashMap<>(
            Map.of("retile.sysfs", sysfs.toString(), DriverSettings.FOLDER, folder.toString()));
    Map.of(
            "pwm-chip",
            "0",
            "pwm-channel",
            "0",
            "sensor",
            "hx711",
            "counts-per-newton",
            "1000",
            "arming-millis",
            "300",
            "stale-millis",
            "5000",
            "command-timeout-millis",
            "5000")
        .forEach((key, value) -> settings.put(FanDriverSettings.PREFIX + key, value));
    node = TestPeer.fan(folder, settings);
    world.start();
    node.until(() -> pulse().equals(HALF));
    load = 5000;
    node.until(() -> newtons() > 4.8);
    node.events.clear();
  }

  String pulse() throws IOException {
    return Files.readString(sysfs.resolve(CHANNEL + "duty_cycle")).strip();
  }

  double newtons() {
    return node.service(ThrustSensor.class).map(ThrustSensor::newtons).orElse(Double.NaN);
  }

  private void run() {
    for (int noise = 0; !closed; noise++) {
      write(RAW, Integer.toString(8_400_000 + load + noise % 101));
      node.service(Motor.class).ifPresent(motor -> motor.setThrottle(0.5));
      LockSupport.parkNanos(2_000_000);
    }
  }

  private void write(String name, String text) {
    try {
      Files.createDirectories(sysfs.resolve(name).getParent());
      Files.move(
          Files.writeString(sysfs.resolve("next"), text),
          sysfs.resolve(name),
          StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() throws InterruptedException {
    closed = true;
    world.join();
    node.close();
  }
}

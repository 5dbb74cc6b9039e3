package retile.hw.pi;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;

/**
 * Channel A of an HX711, through the kernel's IIO driver. The chip resets if a clock pulse lasts
 * over 60 microseconds, which Java cannot rule out.
 */
final class Hx711 implements LoadCellAdc {
  private final Path rawFile;

  /** Finds the one HX711 among the IIO devices, whose numbers can change from boot to boot. */
  Hx711(Sysfs sysfs) throws IOException {
    List<Path> found = new ArrayList<>();
    if (Files.isDirectory(sysfs.iio())) {
      try (DirectoryStream<Path> devices = Files.newDirectoryStream(sysfs.iio())) {
        for (Path device : devices) {
          Path name = device.resolve("name");
          if (Files.exists(name) && Files.readString(name).trim().equals("hx711")) {
            found.add(device);
          }
        }
      }
    }
    if (found.size() != 1) {
      throw new IOException(
          sysfs.iio() + " has " + found.size() + " hx711 devices, not 1; check the overlay");
    }
    rawFile = found.get(0).resolve("in_voltage0_raw");
  }

  /** The kernel waits for the next conversion, and gives it with the lowest count as 0. */
  @Override
  public OptionalInt poll(long nowMillis) throws IOException {
    String text = Files.readString(rawFile).trim();
    if (!text.matches("[0-9]{1,8}") || Integer.parseInt(text) > MAX_COUNT - MIN_COUNT) {
      throw new IOException(rawFile + " does not hold a 24-bit count");
    }
    return OptionalInt.of(Integer.parseInt(text) + MIN_COUNT);
  }
}

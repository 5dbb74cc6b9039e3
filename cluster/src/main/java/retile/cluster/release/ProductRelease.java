package retile.cluster.release;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;

/** The release of Retile that this code belongs to. */
public final class ProductRelease {
  /** Stands for the release of a process that does not give one. */
  public static final String UNKNOWN = "unknown";

  private static final int DIGEST_DIGITS = 8;

  private ProductRelease() {}

  /**
   * Returns the version, a plus sign, and the start of a digest of the product's sources. So two
   * builds have the same name only if they are of the same code, wherever they were made.
   */
  public static String name() {
    try (InputStream in = ProductRelease.class.getResourceAsStream("release.txt")) {
      if (in == null) {
        // An IDE that compiles without Maven writes no such file.
        return UNKNOWN;
      }
      String whole = new String(in.readAllBytes(), StandardCharsets.UTF_8).strip();
      return whole.substring(0, whole.lastIndexOf('+') + 1 + DIGEST_DIGITS);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

package retile.cluster.deploy;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Objects;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import java.util.zip.CheckedOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/**
 * A jar that holds a bundle.
 *
 * @param path the file
 * @param name the bundle's symbolic name, which is safe as a file name
 * @param version the bundle's version
 */
public record BundleJar(Path path, String name, String version) {
  /** The size of the largest jar that can be deployed. */
  public static final int MOST_BYTES = 64 << 20;

  private static final Pattern NAME = Pattern.compile("\\w[\\w.-]{0,199}");

  /** OSGi's syntax. The command has no OSGi library on its class path to parse it with. */
  private static final Pattern VERSION =
      Pattern.compile("(\\d+)(?:\\.(\\d+)(?:\\.(\\d+)(\\.[\\w-]+)?)?)?");

  /** Returns whether a text can be a bundle's symbolic name. */
  public static boolean isName(String text) {
    return NAME.matcher(text).matches();
  }

  /** Reads a jar's manifest, and nothing else of it. */
  public static BundleJar readManifest(Path path) throws BundleRefusedException {
    try (JarFile jar = new JarFile(path.toFile(), false)) {
      Manifest manifest = jar.getManifest();
      Attributes headers = manifest == null ? new Attributes() : manifest.getMainAttributes();
      String header = headers.getValue("Bundle-SymbolicName");
      if (header == null) {
        throw new BundleRefusedException(
            "it is not a bundle: its manifest has no Bundle-SymbolicName");
      }
      String name = header.split(";", -1)[0].strip();
      if (!isName(name)) {
        throw new BundleRefusedException(
            "its Bundle-SymbolicName may have only letters, digits, '.', '_' and '-'");
      }
      return new BundleJar(path, name, fullVersion(headers.getValue("Bundle-Version")));
    } catch (IOException | IllegalArgumentException e) {
      throw damaged(e);
    }
  }

  /** Returns a version as a framework prints it, with all three numbers. */
  static String fullVersion(@Nullable String header) {
    Matcher parts = VERSION.matcher(header == null || header.isBlank() ? "0" : header.strip());
    if (!parts.matches()) {
      throw new IllegalArgumentException("invalid version \"" + header + "\"");
    }
    return IntStream.rangeClosed(1, 3)
        .mapToObj(at -> parts.group(at) == null ? "0" : "" + Integer.parseInt(parts.group(at)))
        .collect(Collectors.joining(".", "", Objects.requireNonNullElse(parts.group(4), "")));
  }

  /** Reads a jar to its last byte, and refuses one that is cut short or damaged. */
  public static BundleJar verify(Path path) throws BundleRefusedException {
    refuseIfHuge(path);
    try (ZipFile zip = new ZipFile(path.toFile())) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        CRC32 sum = new CRC32();
        try (InputStream in = zip.getInputStream(entry)) {
          in.transferTo(new CheckedOutputStream(OutputStream.nullOutputStream(), sum));
        }
        if (sum.getValue() != entry.getCrc()) {
          throw new ZipException(entry.getName() + " fails its checksum");
        }
      }
    } catch (IOException | IllegalArgumentException e) {
      throw damaged(e);
    }
    return readManifest(path);
  }

  public static void refuseIfHuge(Path path) throws BundleRefusedException {
    if (path.toFile().length() > MOST_BYTES) {
      throw new BundleRefusedException(
          "it is larger than the limit of " + (MOST_BYTES >> 20) + " MiB");
    }
  }

  private static BundleRefusedException damaged(Exception cause) {
    return new BundleRefusedException("it is not a whole jar (" + cause.getMessage() + ")");
  }

  @Override
  public String toString() {
    return name + " " + version;
  }
}

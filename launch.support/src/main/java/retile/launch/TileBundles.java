package retile.launch;

import java.io.IOException;
import java.io.InputStream;
import java.net.JarURLConnection;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.Constants;
import retile.api.deploy.Deployment;

/**
 * The jars that {@code tile.bndrun} resolves to.
 *
 * <p>A bundle with the header {@code Retile-Shipped} goes in the deploy folder, where a user can
 * replace it. The value is {@code always}, or for a driver, its name in {@code hardware.yaml}.
 */
public final class TileBundles {
  /** The name of the driver that needs no wires. */
  public static final String SIMULATED = "simulated";

  private static final String FOLDER = "tile";
  private static final String SHIPPED = "Retile-Shipped";

  private record Jar(Path path, String name, Optional<String> shipped) {}

  private final List<Jar> jars = new ArrayList<>();

  private TileBundles(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.sorted().toList()) {
        try (JarFile jar = new JarFile(file.toFile())) {
          Attributes headers = jar.getManifest().getMainAttributes();
          jars.add(
              new Jar(
                  file,
                  headers.getValue(Constants.BUNDLE_SYMBOLICNAME).split(";", -1)[0],
                  Optional.ofNullable(headers.getValue(SHIPPED))));
        }
      }
    }
  }

  /** Finds the jars. Those inside an exported jar are first copied into a scratch folder. */
  public static TileBundles find(Path scratch) {
    try {
      Optional<String> unpacked = LaunchProperty.BUNDLES.text();
      return new TileBundles(
          unpacked.isPresent()
              ? Path.of(unpacked.get(), FOLDER).toAbsolutePath()
              : extract(scratch.resolve(FOLDER)));
    } catch (IOException e) {
      throw new LaunchException(
          "cannot find the bundles of tile.bndrun, which `mvn package` exports", e);
    }
  }

  /** Returns the bundles that a framework starts with. */
  public List<Path> fixed() {
    return jars.stream().filter(jar -> jar.shipped().isEmpty()).map(Jar::path).toList();
  }

  /** Returns what a tile or device with a driver has in its deploy folder, and what it must not. */
  public Deployment deployment(Path folder, Path state, String driver) {
    List<Path> shipped = new ArrayList<>();
    Map<String, String> barred = new HashMap<>();
    for (Jar jar : jars) {
      String when = jar.shipped().orElse("never");
      if (when.equals("always") || when.equals(driver)) {
        shipped.add(jar.path());
      } else if (when.equals(SIMULATED)) {
        barred.put(
            jar.name(),
            "this node is set up for real hardware, which a simulation must not stand in for");
      }
    }
    return new Deployment(folder, state, shipped, barred);
  }

  private static Path extract(Path folder) throws IOException {
    URL inside = Bundle.class.getClassLoader().getResource(FOLDER + "/");
    if (inside == null || !(inside.openConnection() instanceof JarURLConnection connection)) {
      throw new IOException(LaunchProperty.BUNDLES.key() + " is not set");
    }
    Files.createDirectories(folder);
    connection.setUseCaches(false);
    try (JarFile exported = connection.getJarFile()) {
      for (JarEntry entry : Collections.list(exported.entries())) {
        if (entry.getName().matches(FOLDER + "/[\\w.-]+\\.jar")) {
          try (InputStream in = exported.getInputStream(entry)) {
            Files.copy(
                in,
                folder.resolve(entry.getName().substring(FOLDER.length() + 1)),
                StandardCopyOption.REPLACE_EXISTING);
          }
        }
      }
    }
    return folder;
  }
}

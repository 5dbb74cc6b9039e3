package retile.launch;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.osgi.framework.Constants;
import retile.api.console.Shell;
import retile.api.solver.Solver;

/**
 * What a {@code .bndrun} file resolved to in the build.
 *
 * @param sharedPackages the API packages, which every framework takes from the launcher
 * @param core the bundles that start with the framework
 * @param shell the bundles that start when someone first asks for the shell
 * @param solvers the bundles that go in the deploy folder, where a user can replace them
 * @param drivers by symbolic name; one of them goes in the deploy folder too
 */
public record RunDescriptor(
    String sharedPackages,
    List<Path> core,
    List<Path> shell,
    List<Path> solvers,
    Map<String, Path> drivers) {

  /** Reads the bundles that the build exported for {@code NAME.bndrun}, next to the launcher. */
  public static RunDescriptor named(String name) {
    Path folder = jarOf(RunDescriptor.class).resolveSibling("export").resolve(name);
    List<Path> core = new ArrayList<>();
    List<Path> shell = new ArrayList<>();
    List<Path> solvers = new ArrayList<>();
    Map<String, Path> drivers = new HashMap<>();
    try (Stream<Path> jars = Files.list(folder)) {
      for (Path jar : jars.sorted().toList()) {
        Attributes headers = headers(jar);
        if (offers(headers, Solver.class)) {
          solvers.add(jar);
        } else if (List.of(Hardware.PI_DRIVER, Hardware.SIMULATED_DRIVER)
            .contains(nameOf(headers))) {
          drivers.put(nameOf(headers), jar);
        } else if (offers(headers, Shell.class) || isGogo(headers)) {
          shell.add(jar);
        } else {
          core.add(jar);
        }
      }
      String api = headers(jarOf(Solver.class)).getValue(Constants.EXPORT_PACKAGE);
      return new RunDescriptor(
          api, List.copyOf(core), List.copyOf(shell), List.copyOf(solvers), Map.copyOf(drivers));
    } catch (IOException e) {
      throw new LaunchException("the bundles of " + name + ".bndrun need `mvn package`", e);
    }
  }

  /** Returns the bundles that a new deploy folder gets. */
  List<Path> swappable(Hardware hardware) {
    return Stream.concat(Stream.ofNullable(drivers.get(hardware.driver())), solvers.stream())
        .toList();
  }

  /** Returns the symbolic names of the bundles that no jar in the deploy folder may replace. */
  List<String> fixedNames() throws IOException {
    List<String> names =
        new ArrayList<>(
            List.of("retile.platform.api", "retile.launch", "org.apache.felix.framework"));
    for (Path jar : Stream.concat(core.stream(), shell.stream()).toList()) {
      names.add(nameOf(headers(jar)));
    }
    return names;
  }

  private static String nameOf(Attributes headers) {
    return headers.getValue(Constants.BUNDLE_SYMBOLICNAME).split(";", -1)[0];
  }

  private static boolean offers(Attributes headers, Class<?> service) {
    String capabilities = headers.getValue(Constants.PROVIDE_CAPABILITY);
    return capabilities != null && List.of(capabilities.split("[\",]")).contains(service.getName());
  }

  private static boolean isGogo(Attributes headers) {
    return nameOf(headers).startsWith("org.apache.felix.gogo.");
  }

  private static Attributes headers(Path jar) throws IOException {
    try (JarFile file = new JarFile(jar.toFile())) {
      return file.getManifest().getMainAttributes();
    }
  }

  /** Returns the jar that a class of the launcher comes from. */
  public static Path jarOf(Class<?> type) {
    try {
      return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (URISyntaxException e) {
      throw new LaunchException("cannot find the jar of " + type.getName(), e);
    }
  }
}

package retile.simulator;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Breaks one rule in a copy of the production source, and expects the chaos run to notice. The
 * shipped code thus needs no switch that turns a rule off.
 */
class PlantedBugIT {
  private static final String AGREEMENT = "tile.runtime/src/main/java/retile/tile/agreement/";

  static Stream<Arguments> brokenRules() {
    return Stream.of(
        Arguments.of(
            "the promise rule",
            AGREEMENT + "BallotOpener.java",
            "highest == null ? null : highest.value()",
            "null",
            "one-plan"),
        Arguments.of(
            "the quorum",
            "platform.api/src/main/java/retile/api/quorum/Quorum.java",
            "return margin > 0 ||",
            "return !counted.isEmpty() ||",
            "one-plan"),
        Arguments.of(
            "the fan's check of senders",
            "fan.device/src/main/java/retile/fan/device/ControllerSenders.java",
            "return tile.equals(counted.get(instance));",
            "return true;",
            "fan-senders"));
  }

  @ParameterizedTest(name = "without {0}")
  @MethodSource("brokenRules")
  void chaosFinds(
      String rule, String file, String right, String wrong, String invariant, @TempDir Path folder)
      throws Exception {
    Path original = Path.of("..", file);
    String source = Files.readString(original);
    assertTrue(source.contains(right), rule + " is no longer in " + file);
    Path copy =
        Files.writeString(folder.resolve(original.getFileName()), source.replace(right, wrong));
    String classPath = System.getProperty("java.class.path");
    String[] options = {"-proc:none", "-cp", classPath, "-d", folder.toString(), copy.toString()};
    assertEquals(0, ToolProvider.getSystemJavaCompiler().run(null, null, null, options));

    List<URL> urls = new ArrayList<>(List.of(folder.toUri().toURL()));
    for (String entry : classPath.split(File.pathSeparator)) {
      urls.add(Path.of(entry).toUri().toURL());
    }
    try (URLClassLoader loader =
        new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
      assertEquals(
          invariant,
          loader
              .loadClass(PaperSystem.class.getName())
              .getMethod("firstViolation", int.class)
              .invoke(null, 1_000));
    }
  }
}

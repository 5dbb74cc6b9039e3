package retile.api;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import aQute.bnd.osgi.Jar;
import aQute.bnd.version.MavenVersion;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The API must stay compatible with the last release. See {@code cnf/baseline/README.md}. */
class ApiBaselineTest {
  private static final Path RELEASE = Path.of("..", "cnf", "baseline", "retile.platform.api.jar");

  @TempDir Path folder;

  @Test
  void theApiIsCompatibleWithTheReleaseAndItsVersionsShowEveryChange() throws Exception {
    assertEquals(List.of(), ApiComparison.problems(RELEASE, current()));
  }

  @Test
  void aReleasedClassThatGoesMissingIsNoticed() throws Exception {
    Path damaged = folder.resolve("damaged.jar");
    try (Jar jar = new Jar(current().toFile())) {
      jar.remove("retile/api/model/Grid.class");
      jar.write(damaged.toFile());
    }

    String problems = ApiComparison.problems(RELEASE, damaged).toString();

    assertTrue(problems.contains("REMOVED CLASS retile.api.model.Grid"), problems);
  }

  private Path current() throws Exception {
    String version = System.getProperty("api.version", "0.1.0-SNAPSHOT");
    return ApiComparison.bundle(
        Path.of("target", "classes"),
        MavenVersion.parseMavenString(version).getOSGiVersion().toString(),
        folder.resolve("current.jar"));
  }
}

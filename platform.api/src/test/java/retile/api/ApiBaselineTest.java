package retile.api;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import aQute.bnd.osgi.Builder;
import aQute.bnd.osgi.Domain;
import aQute.bnd.osgi.Jar;
import aQute.bnd.version.MavenVersion;
import aQute.bnd.version.Version;
import aQute.bnd.version.VersionRange;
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

  @Test
  void aBundleThatIsBuiltNowImportsThePresentVersions() throws Exception {
    try (Builder builder = new Builder();
        Jar api = new Jar(current().toFile())) {
      builder.addClasspath(api);
      builder.setProperty("-includeresource", "empty;literal=''");
      builder.setProperty("Import-Package", "retile.api.node;provide:=true");
      Version present =
          Version.parseVersion(
              Domain.domain(api.getManifest())
                  .getExportPackage()
                  .get("retile.api.node")
                  .getVersion());
      String range =
          Domain.domain(builder.build().getManifest())
              .getImportPackage()
              .get("retile.api.node")
              .getVersion();
      assertEquals(present, new VersionRange(range).getLow());
      assertNotEquals(new Version("1.0.0"), present);
    }
  }

  private Path current() throws Exception {
    String version = System.getProperty("api.version", "0.1.0-SNAPSHOT");
    return ApiComparison.bundle(
        Path.of("target", "classes"),
        Path.of("bnd.bnd"),
        MavenVersion.parseMavenString(version).getOSGiVersion().toString(),
        folder.resolve("current.jar"));
  }
}

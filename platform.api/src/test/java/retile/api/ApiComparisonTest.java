package retile.api;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Plants changes in a small API, to show which of them the baseline check refuses. */
class ApiComparisonTest {
  private static final String API =
      """
      package sample;

      import org.osgi.annotation.versioning.ConsumerType;
      import org.osgi.annotation.versioning.ProviderType;

      public class Api {
        public static final int LIMIT = 1;
        public int size() { return 1; }
        @ProviderType public interface Service { void call(); }
        @ConsumerType public interface Listener { void hear(); }
        public record Point(int x) {}
      }
      """;

  private static final String INSTRUCTIONS = "bnd.bnd";

  @TempDir static Path folder;
  private static Path released;

  @BeforeAll
  static void release() throws Exception {
    released = build("1.0.0", sources(API, "1.0.0"));
  }

  @Test
  void acceptsAChangeThatUsersCannotSee() throws Exception {
    assertEquals(List.of(), problems(sources(API.replace("return 1", "return 2"), "1.0.0")));
  }

  @Test
  void acceptsANewPackage() throws Exception {
    Map<String, String> sources = sources(API, "1.0.0");
    sources.put("added/package-info.java", exported("added", "1.0.0"));
    sources.put("added/Added.java", "package added; public interface Added { void run(); }");
    assertEquals(List.of(), problems(sources));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          void call();    | void call(); default void more() {}
          void hear();    | void hear(); default void more() {}
          public record   | public enum Added {} public record
          """)
  void anAdditionNeedsANewMinorVersion(String before, String after) throws Exception {
    String changed = API.replace(before, after);
    assertEquals(
        List.of("sample has version 1.0.1, but needs at least 1.1.0"),
        problems(sources(changed, "1.0.1")));
    assertEquals(List.of(), problems(raised(changed)));
  }

  @Test
  void aRaisedPackageMustKeepItsReleasedVersion() throws Exception {
    assertEquals(List.of("sample must also be exported at 1.0.0"), problems(sources(API, "1.1.0")));
  }

  @Test
  void everyVersionThatAReleaseExportedMustStay() throws Exception {
    Map<String, String> sources = sources(API, "1.2.0");
    sources.put(INSTRUCTIONS, "-exportcontents: sample, sample;version=1.1.0");
    assertEquals(
        List.of("sample must also be exported at 1.0.0"),
        ApiComparison.problems(build("1.1.0", raised(API)), build("2.0.0", sources)));
  }

  @Test
  void refusesANewAbstractMethodInAProviderType() throws Exception {
    assertEquals(
        List.of("sample.Api$Service.more() needs a default body"),
        problems(raised(API.replace("void call();", "void call(); void more();"))));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          public int size | int size                  | REMOVED METHOD size()
          int size        | long size                 | REMOVED RETURN int
          void hear();    | void hear(); void more(); | ADDED METHOD more()
          (int x)         | (int x, int y)            | REMOVED METHOD <init>(int)
          public class    | public final class        | ADDED ACCESS final
          Service {       | Service extends Runnable { | ADDED METHOD run()
          LIMIT = 1       | LIMIT = 2                 | REMOVED CONSTANT 1
          """)
  void refusesABreakingChangeEvenWithANewMajorVersion(String before, String after, String change)
      throws Exception {
    String problems = problems(sources(API.replace(before, after), "2.0.0")).toString();
    assertTrue(problems.contains("sample breaks its users") && problems.contains(change), problems);
  }

  @Test
  void refusesAPackageThatIsNoLongerExported() throws Exception {
    String problems = problems(new HashMap<>(Map.of("sample/Api.java", API))).toString();
    assertTrue(problems.contains("REMOVED PACKAGE sample"), problems);
  }

  @Test
  void refusesAVersionThatGoesBack() throws Exception {
    Path later = build("1.0.0", sources(API, "1.2.0"));
    assertEquals(
        List.of("sample has version 1.1.0, but needs at least 1.2.1"),
        ApiComparison.problems(later, build("2.0.0", sources(API, "1.1.0"))));
  }

  @Test
  void refusesABundleVersionThatHidesAnAddition() throws Exception {
    String changed = API.replace("void call();", "void call(); default void more() {}");
    assertEquals(
        List.of("the bundle has version 1.0.1, but needs at least 1.1.0"),
        ApiComparison.problems(released, build("1.0.1", raised(changed))));
  }

  private static List<String> problems(Map<String, String> sources) throws Exception {
    return ApiComparison.problems(released, build("2.0.0", sources));
  }

  private static Map<String, String> sources(String api, String version) {
    return new HashMap<>(
        Map.of("sample/Api.java", api, "sample/package-info.java", exported("sample", version)));
  }

  /** Returns version 1.1.0 of the API, which is exported at 1.0.0 too. */
  private static Map<String, String> raised(String api) {
    Map<String, String> sources = sources(api, "1.1.0");
    sources.put(INSTRUCTIONS, "-exportcontents: sample, sample;version=1.0.0");
    return sources;
  }

  private static String exported(String name, String version) {
    return """
        @org.osgi.annotation.bundle.Export
        @org.osgi.annotation.versioning.Version("%s")
        package %s;
        """
        .formatted(version, name);
  }

  private static Path build(String bundleVersion, Map<String, String> sources) throws Exception {
    Path root = Files.createTempDirectory(folder, "api");
    Path classes = root.resolve("classes");
    List<String> arguments =
        new ArrayList<>(List.of("-proc:none", "--release", "17", "-d", classes.toString()));
    Path instructions = Files.writeString(root.resolve(INSTRUCTIONS), "");
    for (Map.Entry<String, String> source : sources.entrySet()) {
      Path file = root.resolve(source.getKey());
      Files.createDirectories(file.getParent());
      Files.writeString(file, source.getValue());
      if (!file.equals(instructions)) {
        arguments.add(file.toString());
      }
    }
    assertEquals(
        0,
        ToolProvider.getSystemJavaCompiler()
            .run(null, null, null, arguments.toArray(String[]::new)));
    return ApiComparison.bundle(classes, instructions, bundleVersion, root.resolve("api.jar"));
  }
}

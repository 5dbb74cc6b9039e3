package retile.cli.create;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;

/** The files of each kind of project. The build takes their code from the folder examples. */
final class ProjectTemplates {
  private static final String SYSTEM = "three machines, and what runs on them";
  private static final String SOURCES = "src/main/java/example/counter/";
  private static final String API_JAR = "lib/retile.platform.api.jar";

  private ProjectTemplates() {}

  static List<ProjectFile> python() throws IOException {
    return List.of(
        needed("python", "system.yaml", SYSTEM),
        needed("python", "programs/counter.py", "a counter that keeps its count when it moves"),
        readme("python"),
        ignored());
  }

  /** The project has its own copy of the API, so that it builds wherever it is moved. */
  static List<ProjectFile> java(byte[] apiJar) throws IOException {
    String pom =
        new String(resource("java/pom.xml"), StandardCharsets.UTF_8)
            .replaceFirst(
                "(?s)<!-- In a copy .*?</retile.api>",
                Matcher.quoteReplacement(
                    "<retile.api>${project.basedir}/" + API_JAR + "</retile.api>"))
            .replaceFirst("(?s)\\s*<profiles>.*</profiles>", "");
    return List.of(
        needed("java", "system.yaml", SYSTEM),
        needed("java", SOURCES + "Counter.java", "a counter that keeps its count when it moves"),
        needed("java", SOURCES + "package-info.java", "its package"),
        ProjectFile.needed(
            "pom.xml", "builds it as a bundle", pom.getBytes(StandardCharsets.UTF_8)),
        ProjectFile.needed(API_JAR, "Retile's API", apiJar),
        readme("java"),
        ignored());
  }

  private static ProjectFile needed(String kind, String name, String purpose) throws IOException {
    return ProjectFile.needed(name, purpose, resource(kind + "/" + name));
  }

  private static ProjectFile readme(String kind) throws IOException {
    return ProjectFile.optional(
        "README.md", "the steps from here to a cluster", resource(kind + "/README.md"));
  }

  private static ProjectFile ignored() throws IOException {
    return ProjectFile.optional(
        ".gitignore", "keeps a cluster's key out of Git", resource("gitignore"));
  }

  private static byte[] resource(String name) throws IOException {
    try (InputStream in = ProjectTemplates.class.getResourceAsStream(name)) {
      return Objects.requireNonNull(in, name).readAllBytes();
    }
  }
}

package retile.system.product;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What {@code mvn package} made. */
final class BuildOutput {
  static final Path CHECKOUT = Path.of("..").toAbsolutePath().normalize();
  static final String VERSION = System.getProperty("retile.version");
  static final Path ARCHIVE = CHECKOUT.resolve("launch/target/retile-" + VERSION + ".tar.gz");
  static final Path DEB =
      ARCHIVE.resolveSibling("retile_" + VERSION.replace('-', '~') + "_all.deb");

  private BuildOutput() {}

  /** Unpacks the archive in a new folder, and returns the one folder that this gives. */
  static Path unpack(Path parent) throws IOException, InterruptedException {
    Files.createDirectories(parent);
    assertEquals(
        "retile-" + VERSION + "\n", Bash.run(parent, "tar xzf \"$1\"; ls -A", ARCHIVE).done());
    return parent.resolve("retile-" + VERSION);
  }

  /** Lists the files under a folder whose names have an ending. */
  static List<Path> files(Path folder, String ending) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      return files
          .filter(file -> Files.isRegularFile(file) && file.toString().endsWith(ending))
          .sorted()
          .toList();
    }
  }

  /** Lists the modules that are part of the product's code. */
  static List<String> modulesWithCode() throws IOException {
    return modules().stream()
        .filter(
            module ->
                !module.startsWith("bench")
                    && Files.isDirectory(CHECKOUT.resolve(module + "/src/main/java")))
        .toList();
  }

  /** Lists Retile's modules. */
  static List<String> modules() throws IOException {
    String pom = Files.readString(CHECKOUT.resolve("pom.xml"));
    // The modules that profiles add are no part of the product.
    return Pattern.compile("<module>(.*)</module>")
        .matcher(pom.substring(0, pom.indexOf("<profiles>")))
        .results()
        .map(module -> module.group(1))
        .toList();
  }
}

package retile.system.product;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Compares the table in NOTICE with what the package holds. */
@DisabledOnOs(OS.WINDOWS)
class NoticeIT {
  private static final Pattern ROW =
      Pattern.compile("(?m)^\\| (.+?) +\\| \\S+:(\\S+):(\\S+) +\\| (\\S+) +\\| (.*?) *\\|$");

  /** The packages are those that one of Retile's bundles embeds; none for a jar of its own. */
  private record Library(
      String name, String artifact, String version, String licence, List<String> packages) {
    boolean owns(String entry) {
      return packages.stream().anyMatch(name -> entry.startsWith(name.replace('.', '/') + "/"));
    }
  }

  @TempDir static Path folder;
  private static Path top;
  private static String notice;
  private static List<Library> libraries;

  @BeforeAll
  static void unpack() throws Exception {
    top = BuildOutput.unpack(folder);
    notice = Files.readString(top.resolve("NOTICE"));
    libraries =
        ROW.matcher(notice)
            .results()
            .map(
                row ->
                    new Library(
                        row.group(1),
                        row.group(2),
                        row.group(3),
                        row.group(4),
                        row.group(5).isEmpty() ? List.of() : List.of(row.group(5).split(" "))))
            .toList();
  }

  @Test
  void namesEveryLibraryInThePackageAndNoOther() throws IOException {
    Set<String> unnamed = new TreeSet<>();
    Set<Library> unused = new HashSet<>(libraries);
    for (Path jar : BuildOutput.files(top, ".jar")) {
      String file = jar.getFileName().toString();
      if (file.startsWith("retile.")
          || BuildOutput.modules().contains(file.replace("-" + BuildOutput.VERSION + ".jar", ""))) {
        for (String entry : foreignClasses(jar)) {
          List<Library> owners = libraries.stream().filter(library -> library.owns(entry)).toList();
          owners.forEach(unused::remove);
          if (owners.isEmpty()) {
            unnamed.add(file + ": " + entry.replaceFirst("/[^/]*$", ""));
          }
        }
      } else {
        libraries.stream()
            .filter(library -> file.equals(library.artifact + "-" + library.version + ".jar"))
            .findAny()
            .ifPresentOrElse(unused::remove, () -> unnamed.add(file));
      }
    }
    assertEquals(Set.of(), unnamed, "shipped without a notice");
    assertEquals(Set.of(), unused, "not shipped");
  }

  @Test
  void anEmbeddedLibrarysVersionIsOneThatTheBuildNames() throws IOException {
    StringBuilder poms =
        new StringBuilder(Files.readString(BuildOutput.CHECKOUT.resolve("pom.xml")));
    for (String module : BuildOutput.modules()) {
      poms.append(Files.readString(BuildOutput.CHECKOUT.resolve(module + "/pom.xml")));
    }
    for (Library library : libraries) {
      assertTrue(
          library.packages.isEmpty() || poms.indexOf("version>" + library.version + "<") > 0,
          library.toString());
    }
  }

  @Test
  void eachLicenceHasItsText() throws IOException {
    assertTrue(Files.readString(top.resolve("LICENSE")).contains("Version 2.0, January 2004"));
    assertTrue(Files.readString(top.resolve("LGPL-2.1")).contains("Version 2.1, February 1999"));
    for (Library library : libraries) {
      String heading = "\n" + library.name + "\n" + "-".repeat(library.name.length()) + "\n";
      assertTrue(
          library.licence.equals("Apache-2.0") || notice.contains(heading + "Copyright"),
          library.toString());
    }
  }

  private static List<String> foreignClasses(Path jar) throws IOException {
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      return zip.stream()
          .map(ZipEntry::getName)
          .filter(name -> name.matches("(?!retile/).*\\.class|.*\\.jar"))
          .toList();
    }
  }
}

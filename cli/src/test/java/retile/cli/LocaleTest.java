package retile.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import retile.cluster.folder.ClusterFolder;

/** Arabic has its own digits, German a decimal comma, and Turkish an i without a dot. */
@Isolated
class LocaleTest {
  @TempDir Path scratch;

  @ParameterizedTest
  @ValueSource(strings = {"ar-EG", "de-DE", "tr-TR"})
  void initWritesTheSameFilesInEveryLocale(String tag) throws IOException {
    assertEquals(filesIn("en-US"), filesIn(tag));
  }

  private List<String> filesIn(String tag) throws IOException {
    Path system =
        Files.writeString(
            scratch.resolve("s.yaml"), "platform: {tiles: [I, é]}\napplications: [{name: I}]\n");
    Path folder = scratch.resolve(tag);
    Locale before = Locale.getDefault();
    Locale.setDefault(Locale.forLanguageTag(tag));
    try {
      CommandResult.of("init", system, "--out", folder).done();
      return List.of(
          ClusterFolder.read(folder).network().nodes().toString(),
          Files.readString(folder.resolve("hardware.yaml")));
    } finally {
      Locale.setDefault(before);
    }
  }
}

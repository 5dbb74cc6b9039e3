package retile.file;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PlanFileTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16", "x-UTF-16LE-BOM", "windows-1252"})
  void aPlanIsTheSameHoweverItIsSaved(String charset) throws IOException {
    for (String text :
        List.of(
            "café: [no, 010, 1e3]\r\nidle:\r\n",
            "{\"placement\":\r\n\t{\"café\": [\"no\", \"010\", 1e3]}, \"moves\": 0}")) {
      Path file = Files.writeString(folder.resolve("plan"), text, Charset.forName(charset));
      assertEquals(Map.of("café", List.of("no", "010", "1e3")), PlanFile.read(file).placement());
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          moves: 0 / placment: {a: [1]} | did you mean "placement"?
          a: [1] / a: [2]               | key "a" is repeated
          é: [1] / e\u0301: [2]         | is repeated
          placement: / <tab>a: [1]      | a tab is used for indentation
          a: [1] / b: 2                 | must be a list
          """)
  void aBadPlanIsRefusedWithItsLineAndCause(String text, String cause) throws IOException {
    Path file =
        Files.writeString(folder.resolve("plan"), text.replace(" / ", "\n").replace("<tab>", "\t"));
    String message = assertThrows(InputException.class, () -> PlanFile.read(file)).getMessage();
    assertTrue(message.startsWith(file + ":2: ") && message.contains(cause), message);
  }
}

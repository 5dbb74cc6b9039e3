package retile.program.process;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

final class ProcessOutputTest {
  private final List<String> lines = new ArrayList<>();
  private final ProcessOutput output = new ProcessOutput(lines::add);

  @Test
  void takesAnyBytesAndALastLineWithNoEnd() {
    output.read(
        new ByteArrayInputStream(new byte[] {'a', '\r', '\n', '\n', (byte) 0xff, 0, '\n', 'z'}));
    assertEquals(List.of("a", "", "\ufffd\0", "z"), lines);
  }

  @Test
  void splitsALongLineBetweenCharacters() {
    String line = "x" + "😀".repeat(5_000);
    output.read(new ByteArrayInputStream(line.getBytes(UTF_8)));
    assertEquals(line, String.join("", lines));
    assertTrue(
        lines.stream()
            .allMatch(part -> part.getBytes(UTF_8).length <= ProcessOutput.LONGEST_LINE_BYTES));
    assertTrue(output.quote().length() < 2_200);
  }
}

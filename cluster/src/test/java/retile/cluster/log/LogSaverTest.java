package retile.cluster.log;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LogSaverTest {
  private final LogBuffer buffer = new LogBuffer();
  private LogFile file;
  private LogSaver saver;

  @BeforeEach
  void open(@TempDir Path folder) {
    file = new LogFile(folder.resolve("tile.log"));
    saver = new LogSaver(buffer, file);
  }

  @Test
  void aFloodIsWrittenAtTheBoundedRateNewestFirstAndAQuietNodeLosesNothing() throws IOException {
    for (int second = 1; second <= 60; second++) {
      for (int line = 0; line < 500; line++) {
        add("chatty", second + " " + line + " " + "x".repeat(200));
      }
      add("quiet", "at " + second);
      saver.saveSome(1_000L * second);
    }
    assertTrue(Files.size(file.path()) <= LogSaver.BURST_BYTES + 60 * LogSaver.BYTES_PER_SECOND);
    List<String> saved = saved();
    assertEquals(60, saved.stream().filter(text -> text.startsWith("at ")).count());
    assertTrue(saved.get(saved.size() - 2).startsWith("60 499 "));
  }

  @Test
  void theRestOfABurstIsSavedLaterAndReadInOrder() throws IOException {
    List<String> written =
        IntStream.range(0, 1_500).mapToObj(line -> line + "x".repeat(200)).toList();
    for (int line = 0; line < written.size(); line++) {
      add("node " + line % 2, written.get(line));
    }
    int rounds = 0;
    while (saver.saveSome(10_000L * rounds)) {
      rounds++;
    }
    assertTrue(rounds > 1);
    assertEquals(written, saved());
  }

  @Test
  void theFileStaysWithinItsLimit() throws IOException {
    for (int round = 1; round <= 40; round++) {
      for (int line = 0; line < 30; line++) {
        add("web", round + " " + "x".repeat(8_000));
      }
      saver.saveSome(1_000_000L * round);
      assertTrue(Files.size(file.path()) <= LogFile.MOST_BYTES);
    }
    assertEquals(30, saved().stream().filter(text -> text.startsWith("40 ")).count());
  }

  @Test
  void damageAnywhereLosesOnlyTheLineThatItHits() throws IOException {
    List.of("one", "two", "three").forEach(text -> add("web", text));
    saver.saveAll();
    byte[] whole = Files.readAllBytes(file.path());
    add("web", "after the tear");
    List<StoredLine> later = buffer.unsaved(1);
    for (int at = 0; at < whole.length; at++) {
      Files.write(file.path(), Arrays.copyOf(whole, at));
      List<String> expected = new ArrayList<>(saved());
      expected.add("after the tear");
      file.append(later);
      assertEquals(expected, saved(), "torn at " + at);

      byte[] flipped = whole.clone();
      flipped[at] ^= (byte) 0x01;
      Files.write(file.path(), flipped);
      assertTrue(
          saved().size() >= 2 && Set.of("one", "two", "three").containsAll(saved()), "at " + at);
    }
  }

  @Test
  void readsTheBytesOfVersion1() throws IOException {
    Files.write(
        file.path(),
        HexFormat.of()
            .parseHex(
                "524c4f4701ff000000342f8d4a35010000000377656200000001310000000000000009"
                    + "000000000000000500000000000003e8000000000268690000000000000003"));
    assertEquals(
        List.of(new LogLine("web", "1", 3, 0, 1_000, false, "hi")),
        file.read().stream().map(line -> line.toLogLine(0)).toList());
  }

  private void add(String instance, String text) {
    buffer.add(new StoredLine.Author(instance, "1"), 0, false, text.getBytes(UTF_8));
  }

  private List<String> saved() throws IOException {
    return file.read().stream().map(line -> line.toLogLine(0).text()).toList();
  }
}

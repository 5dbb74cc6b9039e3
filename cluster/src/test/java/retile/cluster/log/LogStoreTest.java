package retile.cluster.log;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import retile.api.host.Event;
import retile.api.log.LogSink;

class LogStoreTest {
  @TempDir Path folder;

  private final Queue<Event> notices = new ConcurrentLinkedQueue<>();

  @Test
  void keepsEventsBesideOutputAndMarksThem() throws Exception {
    LogStore store = new LogStore(() -> 0);
    Map<String, Object> node = Map.of("instance", "web", "node", "1");
    store.note(new Event.Started("web", "1"));
    store.append("web", "1", "");
    store.note(new Event.Notice("log", "web node 1: two\nlines", node));
    store.note(
        new Event.Notice("active", "web, with token 7", Map.of("instance", "web", "token", 7L)));
    store.note(
        new Event.Notice(
            "node-failed", "web node 1: it exited; its last output was: two | lines", node));
    store.note(
        new Event.Notice(
            "log",
            "web node 1: stored already",
            Map.of("instance", "web", "node", "1", LogSink.SOURCE, "program")));
    store.note(new Event.Notice("ballot", "of no instance"));
    store.note(new Event.Stopped("web", "1"));
    assertEquals(
        List.of(
            "web/1 * started",
            "web/1 | ",
            "web/1 | two",
            "web/1 | lines",
            "web * active, with token 7",
            "web/1 * failed: it exited",
            "web/1 * stopped"),
        read(store, "web").lines().stream()
            .flatMap(line -> new TileLine("a", line).text().stream())
            .map(text -> text.replace("1970-01-01T00:00:00.000Z a ", ""))
            .toList());
  }

  @Test
  void noControlCharacterReachesATerminal() {
    String text = "\033[1;31mred\033[0m\t\033]0;title\007\177\233" + (char) 0x202e;
    TileLine line = new TileLine("a\n", new LogLine("b\r", "1", 1, 0, 0, false, text));
    assertTrue(line.text().get(0).contains("| red    \\u001b]0;title"), line.text().get(0));
    assertTrue((line.text().get(0) + line.json()).chars().allMatch(c -> c >= ' ' && c <= '~'));
  }

  @Test
  void aChattyNodeLosesItsOwnLinesOnlyAndTheyAreCounted() throws Exception {
    LogStore store = new LogStore();
    store.append("quiet", "1", "my only line");
    for (int line = 0; line < 40_000; line++) {
      store.append("chatty-" + (1 + line % 20), "1", "x".repeat(100));
    }
    assertEquals(List.of("my only line"), texts(store, "quiet"));
    List<LogLine> kept = read(store, "chatty").lines();
    assertEquals(40_000, kept.size() + kept.stream().mapToLong(LogLine::dropped).sum());
    assertTrue(
        kept.size() * 180 < LogBuffer.TILE_BYTES && kept.size() * 200 > LogBuffer.TILE_BYTES);
  }

  @Test
  void boundsOneNodeOneLineAndTheNumberOfNodes() throws Exception {
    LogStore store = new LogStore();
    for (int line = 0; line < 100; line++) {
      store.append("long", "1", "x".repeat(LogStore.LONGEST_LINE + 5));
    }
    assertEquals(31, texts(store, "long").size());
    assertTrue(texts(store, "long").get(0).endsWith("x [5 more characters]"));
    for (int replica = 1; replica <= 2_000; replica++) {
      store.append("many-" + replica, "1", "x");
    }
    assertEquals(LogBuffer.MOST_NODES, texts(store, "many").size());
  }

  @Test
  void aLaterProcessHasTheLinesWhateverTheNames() throws Exception {
    String name = "../é\0/" + "n".repeat(300);
    try (LogStore first = open()) {
      first.append(name, "1", "one \0 ÿ");
    }
    try (LogStore second = open()) {
      second.append(name, "1", "two");
      assertEquals(List.of("one \0 ÿ", "two"), texts(second, name));
      assertEquals(
          List.of(1L, 2L), read(second, name).lines().stream().map(LogLine::number).toList());
    }
    assertEquals(List.of(), List.copyOf(notices));
  }

  @Test
  void savesWithoutBeingClosedAndWritesNothingWhenIdle() throws Exception {
    open().close();
    assertFalse(Files.exists(file()));
    try (LogStore store = open()) {
      store.append("web", "1", "soon on disk");
      await().until(() -> new LogFile(file()).read().size() == 1);
    }
    byte[] before = Files.readAllBytes(file());
    open().close();
    assertArrayEquals(before, Files.readAllBytes(file()));
  }

  @Test
  void aFileOfALaterReleaseIsLeftAlone() throws Exception {
    Files.writeString(file(), "RLOG\2 and more");
    try (LogStore store = open()) {
      store.append("web", "1", "in memory");
      assertEquals(List.of("in memory"), texts(store, "web"));
      assertTrue(read(store, "web").trouble().orElseThrow().contains("it has format 2"));
    }
    assertEquals("RLOG\2 and more", Files.readString(file()));
  }

  @Test
  void aDiskThatFailsIsReportedOnceAndLosesNoLine() throws Exception {
    Path inner = Files.createDirectory(folder.resolve("state"));
    try (LogStore store = new LogStore()) {
      store.keepIn(inner.resolve("tile.log"), notices::add);
      read(store, "web");
      Files.delete(inner);
      store.append("web", "1", "kept");
      await().until(() -> !notices.isEmpty());
      assertTrue(read(store, "web").trouble().orElseThrow().contains("no such file or folder"));
      Files.createDirectory(inner);
    }
    assertEquals(1, notices.size());
    assertEquals(1, new LogFile(inner.resolve("tile.log")).read().size());
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aDiskThatHangsHoldsUpNeitherWriterNorReader() throws Exception {
    try (LogStore first = open()) {
      first.append("web", "1", "before");
    }
    byte[] earlier = Files.readAllBytes(file());
    Files.delete(file());
    assertEquals(0, new ProcessBuilder("mkfifo", file().toString()).start().waitFor());
    try (LogStore store = open()) {
      store.append("web", "1", "meanwhile");
      LogPage page = read(store, "web");
      assertEquals("meanwhile", page.lines().get(0).text());
      assertTrue(page.trouble().orElseThrow().contains("not read its earlier lines"));
      try (OutputStream disk = Files.newOutputStream(file())) {
        Files.delete(file());
        disk.write(earlier);
      }
      await().until(() -> texts(store, "web").equals(List.of("before", "meanwhile")));
    }
  }

  private Path file() {
    return folder.resolve("tile.log");
  }

  private LogStore open() {
    LogStore store = new LogStore();
    store.keepIn(file(), notices::add);
    return store;
  }

  private static LogPage read(LogStore store, String name) throws InterruptedException {
    return store.read(
        new LogQuery(LogSelection.of(name, List.of()), Map.of(), Long.MAX_VALUE, Long.MAX_VALUE));
  }

  private static List<String> texts(LogStore store, String name) throws InterruptedException {
    return read(store, name).lines().stream().map(LogLine::text).toList();
  }
}

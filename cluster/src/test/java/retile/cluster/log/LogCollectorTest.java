package retile.cluster.log;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import retile.api.log.LogReader;
import retile.api.model.SystemSpec;
import retile.api.net.Refusal;
import retile.file.SystemFile;

class LogCollectorTest {
  private static final Duration PATIENCE = Duration.ofMinutes(1);
  private static final long ALL = Long.MAX_VALUE;

  private final AtomicLong date = new AtomicLong();
  private final Map<String, LogStore> stores =
      new ConcurrentHashMap<>(Map.of("a", new LogStore(date::get), "b", new LogStore(date::get)));

  private final LogSource source =
      (tile, query) -> {
        LogStore store = stores.get(tile);
        if (store == null) {
          throw tile.equals("old")
              ? new Refusal("it takes no \"logs\" requests")
              : new IOException("silent");
        }
        return LogPage.decode(store.read(LogQuery.decode(query.encode())).encode());
      };

  @Test
  void mergesByTimeButKeepsATilesOrderWhenItsDateJumps() throws Exception {
    write("a", 10, "a1");
    write("b", 20, "b1");
    write("a", 30, "a2");
    write("a", 5, "a3");
    write("b", 40, "b2");
    try (LogCollector all = collector(ALL, "a", "b");
        LogCollector tail = collector(2, "a", "b")) {
      assertEquals(List.of("a1", "b1", "a2", "a3", "b2"), texts(all));
      assertEquals(List.of("a3", "b2"), texts(tail));
      assertEquals(List.of(), texts(tail));
      assertTrue(all.warnings().get(0).startsWith("tile a has a clock that is behind"));
    }
  }

  @Test
  void namesTheTilesThatGiveNothing() throws Exception {
    write("a", System.currentTimeMillis() + 3_600_000, "here");
    try (LogCollector collector = collector(ALL, "dead", "old", "a")) {
      assertEquals(List.of("here"), texts(collector));
      assertEquals(
          List.of(
              "tile dead does not answer, so its lines are missing",
              "tile old gives no lines: node old it takes no \"logs\" requests"),
          collector.warnings().subList(0, 2));
      assertTrue(collector.warnings().get(2).contains("ahead of"));
    }
  }

  @Test
  void followsATileThatRestartsWithLessThanItHadShown(@TempDir Path folder) throws Exception {
    Path file = folder.resolve("tile.log");
    stores.get("a").keepIn(file, event -> {});
    try (LogCollector collector = collector(ALL, "a")) {
      write("a", 1, "seen and saved");
      assertEquals(List.of("seen and saved"), texts(collector));
      write("a", 2, "only saved");
      restart(file);
      write("a", 0, "only seen");
      assertEquals(List.of("only saved", "only seen"), texts(collector));

      stores.get("a").close();
      byte[] whole = Files.readAllBytes(file);
      Files.write(file, Arrays.copyOf(whole, whole.length - 1));
      restart(file);
      write("a", 0, "new");
      assertEquals(List.of("new"), texts(collector));
      assertEquals(List.of(), texts(collector));
    } finally {
      stores.get("a").close();
    }
  }

  @Test
  void aFollowerCountsAsDroppedOnlyWhatItHasMissed() throws Exception {
    try (LogCollector collector = collector(ALL, "a")) {
      long accounted = 0;
      for (int round = 0; round < 3; round++) {
        for (int line = 0; line < 5_000; line++) {
          write("a", 0, "line");
        }
        accounted +=
            collector.next(PATIENCE).stream().mapToLong(each -> 1 + each.line().dropped()).sum();
      }
      assertEquals(15_000, accounted);
    }
  }

  @Test
  void aLateTileGivesItsTailAndAllThatCameSince() throws Exception {
    write("b", 1, "too old");
    write("b", 2, "tail");
    LogStore late = stores.get("b");
    stores.remove("b");
    try (LogCollector collector = collector(1, "a", "b")) {
      assertEquals(List.of(), texts(collector));
      stores.put("b", late);
      write("b", 1_000_000, "new");
      write("b", 1_000_000, "newer");
      List<String> shown = new ArrayList<>();
      await().until(() -> shown.addAll(texts(collector)));
      assertEquals(List.of("tail", "new", "newer"), shown);
    }
  }

  @Test
  void aNameStandsForReplicasButNotForOtherApplications() throws Exception {
    SystemSpec system =
        SystemFile.parse(
                "system.yaml",
                "platform: {tiles: [a, b], links: all}\napplications: [{name: web, replicas: 2}, {name: web-9}]")
            .system();
    List.of("web-1", "web-2", "web-3", "web-9", "web-x", "webs", "removed")
        .forEach(instance -> stores.get("a").append(instance, "1", instance));
    LogReader reader = new ClusterLogReader(source, system, Optional::empty);
    assertEquals(
        List.of("web-1", "web-2", "web-3"),
        reader.tail("web", 9).lines().stream().map(line -> line.replaceAll(".*\\| ", "")).toList());
    assertEquals(1, reader.tail("web-2", 9).lines().size());
    assertEquals(1, reader.tail("removed", 9).lines().size());
    assertEquals(
        "no instance or application is named \"wep\"; did you mean \"web\"?",
        assertThrows(NoSuchElementException.class, () -> reader.tail("wep", 9)).getMessage());
  }

  private void restart(Path file) {
    stores.get("a").close();
    stores.put("a", new LogStore(date::get));
    stores.get("a").keepIn(file, event -> {});
  }

  private void write(String tile, long millis, String text) {
    date.set(millis);
    stores.get(tile).append("web", "1", text);
  }

  private LogCollector collector(long tail, String... tiles) {
    return new LogCollector(source, List.of(tiles), LogSelection.of("web", List.of()), tail, ALL);
  }

  private static List<String> texts(LogCollector collector) throws InterruptedException {
    return collector.next(PATIENCE).stream().map(each -> each.line().text()).toList();
  }
}

package retile.demo;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import retile.launch.ScratchFolder;
import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import retile.api.host.Event;
import retile.launch.PausableClock;
import retile.scenario.Action;

/** The clock, disk and event journal that the demo gives its frameworks. */
class HostPartsTest {
  @Test
  void aPausedClockAnswersOnlyAfterThePause() {
    PausableClock clock = new PausableClock();
    long before = clock.millis();
    clock.pause(Duration.ofMillis(30));
    clock.pause(Duration.ofMillis(1));
    assertTrue(clock.millis() >= before + 30);
  }

  @Test
  void anInterruptEndsTheWaitForAPausedClock() throws InterruptedException {
    PausableClock clock = new PausableClock();
    clock.pause(Duration.ofDays(1));
    Thread tile = DaemonThreads.daemon("tile", clock::millis);
    tile.start();
    await().until(() -> tile.getState() == Thread.State.TIMED_WAITING);
    tile.interrupt();
    await().until(() -> !tile.isAlive());
  }

  @Test
  void aCrashKeepsTearsOrLosesTheRecord() {
    MemoryStorage storage = new MemoryStorage();
    assertArrayEquals(new byte[0], storage.read().orElseThrow());
    storage.write(new byte[] {1, 2, 3, 4});
    storage.damage(Action.Disk.KEPT);
    assertArrayEquals(new byte[] {1, 2, 3, 4}, storage.read().orElseThrow());
    storage.damage(Action.Disk.TORN);
    assertArrayEquals(new byte[] {1, 2}, storage.read().orElseThrow());
    storage.damage(Action.Disk.LOST);
    assertEquals(Optional.empty(), storage.read());
  }

  @Test
  void aStuckReaderCostsEventsButNeverHoldsUpATile() throws InterruptedException {
    CompletableFuture<Void> reader = new CompletableFuture<>();
    Queue<Event> written = new ConcurrentLinkedQueue<>();
    Event sample = new Event.Thrust(5, 5);
    try (DemoEventLog journal =
        new DemoEventLog(
            entry -> {
              reader.join();
              written.add(entry.event());
            })) {
      for (int count = 0; count < 100_007; count++) {
        journal.add("fan", sample);
      }
      reader.complete(null);
      await().until(() -> written.size() == 100_000);
      journal.add("fan", sample);
    }
    assertTrue(written.contains(new Event.Notice("events-lost", "7 events were not read in time")));
  }

  @Test
  void aRunLeavesTheFolderOfALiveRunAlone(@TempDir Path parent) {
    try (ScratchFolder first = new ScratchFolder(parent)) {
      new ScratchFolder(parent).close();
      assertArrayEquals(new File[] {first.path().toFile()}, parent.toFile().listFiles());
    }
  }
}

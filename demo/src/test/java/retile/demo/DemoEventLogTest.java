package retile.demo;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.api.Test;
import retile.api.host.Event;

class DemoEventLogTest {
  @Test
  void aStuckReaderCostsEventsButNeverHoldsUpATile() throws InterruptedException {
    CompletableFuture<Void> reader = new CompletableFuture<>();
    Queue<Event> written = new ConcurrentLinkedQueue<>();
    Event sample = new Event.Thrust(5, 5);
    try (DemoEventLog eventLog =
        new DemoEventLog(
            entry -> {
              reader.join();
              written.add(entry.event());
            })) {
      for (int count = 0; count < 100_007; count++) {
        eventLog.add("fan", sample);
      }
      reader.complete(null);
      await().until(() -> written.size() == 100_000);
      eventLog.add("fan", sample);
    }
    assertTrue(written.contains(new Event.Notice("events-lost", "7 events were not read in time")));
  }
}

package retile.launch;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class PausableClockTest {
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
    Thread tile = new Thread(clock::millis);
    tile.start();
    await().until(() -> tile.getState() == Thread.State.TIMED_WAITING);
    tile.interrupt();
    await().until(() -> !tile.isAlive());
  }
}

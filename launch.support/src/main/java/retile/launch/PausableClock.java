package retile.launch;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import retile.api.host.Clock;

/** Real time. During a pause whoever asks for it waits, and then sees the time that passed. */
public final class PausableClock implements Clock {
  private final long originNanos = System.nanoTime();
  private long resumeMillis;

  @Override
  public synchronized long millis() {
    try {
      for (long now = elapsedMillis(); now < resumeMillis; now = elapsedMillis()) {
        wait(resumeMillis - now);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return elapsedMillis();
  }

  /** Starts a pause now. Of two that overlap, the one that ends later holds. */
  public synchronized void pause(Duration length) {
    resumeMillis = Math.max(resumeMillis, elapsedMillis() + length.toMillis());
  }

  /** Ends a pause now. */
  public synchronized void resume() {
    resumeMillis = 0;
    notifyAll();
  }

  private long elapsedMillis() {
    return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - originNanos);
  }
}

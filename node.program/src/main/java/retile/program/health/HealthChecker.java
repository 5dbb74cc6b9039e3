package retile.program.health;

import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import retile.api.model.Health;
import retile.program.process.ProgramThreads;

/** Checks one run of a node on a thread of its own, until the node fails or the run ends. */
public final class HealthChecker {
  /** The wait between the checks of a node that is starting grows from this. */
  private static final long FIRST_PAUSE_MILLIS = 10;

  private final Health health;
  private final HealthProbe probe;
  private final CountDownLatch cancelled = new CountDownLatch(1);
  private final Thread thread;

  /**
   * Starts to check. {@code onReady} runs after the first pass, and {@code onFailure} at most once.
   */
  public HealthChecker(
      Health health, HealthProbe probe, Runnable onReady, Consumer<String> onFailure) {
    this.health = health;
    this.probe = probe;
    thread = ProgramThreads.start("health", () -> run(onReady, onFailure));
  }

  /** Ends the checks. It never blocks. */
  public void cancel() {
    cancelled.countDown();
    probe.cancel(thread);
  }

  /** Ends the checks, and waits until nothing of them is left. */
  public void close() throws InterruptedException {
    cancel();
    thread.join(health.timeout().toMillis());
  }

  private void run(Runnable onReady, Consumer<String> onFailure) {
    try {
      Optional<String> failure = awaitFirstPass();
      if (failure.isEmpty() && cancelled.getCount() > 0) {
        onReady.run();
        failure = Optional.of(awaitFailure());
      }
      if (cancelled.getCount() > 0) {
        failure.ifPresent(onFailure);
      }
    } catch (InterruptedException ended) {
      // The checks were cancelled.
    } catch (RuntimeException e) {
      onFailure.accept("it cannot have its health checked: " + e);
    }
  }

  private Optional<String> awaitFirstPass() throws InterruptedException {
    long start = ProgramThreads.millis();
    long deadline = start + health.startUp().toMillis();
    while (true) {
      Optional<String> failure = probe.check(health.timeout());
      long now = ProgramThreads.millis();
      if (failure.isEmpty() || now >= deadline) {
        return failure.map(
            why ->
                "it passed no health check within "
                    + health.startUp().toMillis()
                    + " ms of its start ("
                    + why
                    + ")");
      }
      // So a node is found ready at most a quarter later than it was.
      long pause = Math.max(FIRST_PAUSE_MILLIS, (now - start) / 4);
      pause(Math.min(Math.min(pause, health.every().toMillis()), deadline - now));
    }
  }

  private String awaitFailure() throws InterruptedException {
    int failures = 0;
    while (true) {
      pause(health.every().toMillis());
      Optional<String> failure = probe.check(health.timeout());
      failures = failure.isPresent() ? failures + 1 : 0;
      if (failures >= health.failures()) {
        return "it failed "
            + (failures == 1 ? "a health check" : failures + " health checks in a row")
            + " ("
            + failure.orElseThrow()
            + ")";
      }
    }
  }

  private void pause(long millis) throws InterruptedException {
    if (cancelled.await(millis, TimeUnit.MILLISECONDS)) {
      throw new InterruptedException();
    }
  }
}

package retile.program.health;

import java.time.Duration;
import java.util.Optional;

/** One way to check a node. */
public interface HealthProbe {
  /** Checks once, within a time limit, and returns why the check failed, if it did. */
  Optional<String> check(Duration limit) throws InterruptedException;

  /** Cuts short the check that is under way, on the thread given. It never blocks. */
  default void cancel(Thread checking) {
    checking.interrupt();
  }
}

package retile.deploy.folder;

import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.osgi.framework.BundleException;
import retile.cluster.deploy.BundleRefusedException;

/** Bounded waits for code that a jar brought, which may never return. */
final class BoundedWait {
  static final Duration LIMIT = Duration.ofSeconds(10);

  private static final long LOOK_MILLIS = 10;

  private BoundedWait() {}

  /** Runs a task on a thread that then ends, so that no thread-local holds on to a bundle. */
  static <T> T call(String what, Duration limit, Callable<T> task)
      throws BundleRefusedException, InterruptedException {
    FutureTask<T> future = new FutureTask<>(task);
    Thread thread = new Thread(future, "retile-swap");
    thread.setDaemon(true);
    thread.start();
    try {
      return future.get(limit.toMillis(), TimeUnit.MILLISECONDS);
    } catch (ExecutionException e) {
      Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
      throw cause instanceof BundleRefusedException refusal
          ? refusal
          : new BundleRefusedException(what + " failed: " + explain(cause));
    } catch (TimeoutException e) {
      throw new BundleRefusedException(what + " did not end within " + limit.toSeconds() + " s");
    } finally {
      future.cancel(true);
    }
  }

  /** Waits until there is no complaint, and refuses with the last one if that takes too long. */
  static void await(Duration limit, Supplier<Optional<String>> complaint)
      throws BundleRefusedException, InterruptedException {
    long start = System.nanoTime();
    for (Optional<String> left = complaint.get(); left.isPresent(); left = complaint.get()) {
      if (System.nanoTime() - start > limit.toNanos()) {
        throw new BundleRefusedException(left.get());
      }
      TimeUnit.MILLISECONDS.sleep(LOOK_MILLIS);
    }
  }

  /** Felix wraps what a bundle threw, and follows its own first sentence with the whole wiring. */
  private static String explain(Throwable failure) {
    if (!(failure instanceof BundleException)) {
      return failure.toString();
    }
    if (failure.getCause() != null) {
      return explain(failure.getCause());
    }
    String message = String.valueOf(failure.getMessage());
    Matcher missing =
        Pattern.compile("missing requirement \\[.*?\\)\\] (.*?) (?:Unresolved|\\[caused)")
            .matcher(message);
    return missing.find() ? "nothing provides " + missing.group(1) : message;
  }
}

package retile.host;

import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import retile.api.host.Event;
import retile.api.host.Power;
import retile.api.run.ProcessEnd;
import retile.cluster.request.EventLines;
import retile.render.text.ExitStatus;

/** Decides when a generation's run ends and why: a signal, a request to restart, or a failure. */
@Component(
    immediate = true,
    service = {ProcessLifecycle.class, Power.class, ProcessEnd.class})
public final class ProcessLifecycle implements Power, ProcessEnd {
  /** A stop that hangs must still end, before systemd's 30 s are up. */
  static final Duration STOP_LIMIT = Duration.ofSeconds(25);

  private static final Duration LAST_EVENT_WAIT = Duration.ofMillis(20);

  /** Lets the reply to {@code retile stop} be sent a few times, in case it is lost. */
  private static final Duration STOP_DELAY = Duration.ofMillis(500);

  private final EventLog events;
  private volatile boolean clusterStops;
  private CompletableFuture<StopReason> ending = new CompletableFuture<>();
  private Optional<StopReason> exit = Optional.empty();

  /** Starts with a run that has not ended. */
  @Activate
  public ProcessLifecycle(@Reference EventLog events) {
    this.events = events;
  }

  @Override
  public void restart(String reason) {
    if (clusterStops) {
      return;
    }
    events.emit(new Event.Notice("restart", "the process exits, to be started again: " + reason));
    exit(StopReason.RESTART);
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // Nothing waits for the exit.
  public void stopAfter(CompletionStage<?> ready) {
    clusterStops = true;
    ready.thenRunAsync(
        () -> {
          exit(StopReason.CLUSTER_STOP);
          haltAfter(STOP_LIMIT, ExitStatus.DONE);
        },
        CompletableFuture.delayedExecutor(
            STOP_DELAY.toMillis(), TimeUnit.MILLISECONDS, Runnable::run));
  }

  @Override
  public void endNow(String reason) {
    try {
      events.emit(
          new Event.Notice(
              EventLines.FENCED,
              "the process ends at once"
                  + (clusterStops ? ": " : ", to be started again: ")
                  + reason));
      events.flush(LAST_EVENT_WAIT);
    } finally {
      Runtime.getRuntime().halt(clusterStops ? ExitStatus.DONE : ExitStatus.RESTART);
    }
  }

  /**
   * Makes SIGTERM, SIGINT and SIGHUP an orderly stop. A shutdown hook could not set the exit
   * status.
   */
  void handleSignals() {
    // The class is in the JDK's module jdk.unsupported, whose direct use the compiler warns of.
    try {
      Class<?> signal = ClassLoader.getPlatformClassLoader().loadClass("sun.misc.Signal");
      Class<?> handler = ClassLoader.getPlatformClassLoader().loadClass("sun.misc.SignalHandler");
      Object stop =
          Proxy.newProxyInstance(
              ClassLoader.getPlatformClassLoader(),
              new Class<?>[] {handler},
              (proxy, method, arguments) -> {
                stopOnSignal();
                return null;
              });
      for (String name : List.of("TERM", "INT", "HUP")) {
        signal
            .getMethod("handle", signal, handler)
            .invoke(null, signal.getConstructor(String.class).newInstance(name), stop);
      }
    } catch (ReflectiveOperationException e) {
      events.emit(
          new Event.Notice(
              "no-signals",
              "a signal will end this process without a hand-over: "
                  + Objects.requireNonNullElse(e.getCause(), e)));
    }
  }

  /** Ends the present run, and the process after it. */
  synchronized void exit(StopReason reason) {
    exit = exit.or(() -> Optional.of(reason));
    ending.complete(reason);
  }

  /** Ends the present run after a delay, and has the process start over from its folder. */
  @SuppressWarnings("FutureReturnValueIgnored") // It is the future that awaitEnd waits for.
  synchronized void startNextRun(Duration delay) {
    ending.completeOnTimeout(StopReason.NEXT_RUN, delay.toMillis(), TimeUnit.MILLISECONDS);
  }

  /** Ends the process with a failure, which the main thread reports. */
  synchronized void fail(RuntimeException failure) {
    ending.completeExceptionally(failure);
  }

  synchronized boolean isEnding() {
    return ending.isDone();
  }

  /** Waits for the present run to end, and throws its failure if it had one. */
  StopReason awaitEnd() {
    try {
      return ending().join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException failure ? failure : e;
    }
  }

  /** Waits for the present run to end, and returns whether it has within a limit. */
  boolean endsWithin(Duration limit) throws InterruptedException {
    try {
      ending().get(limit.toMillis(), TimeUnit.MILLISECONDS);
      return true;
    } catch (ExecutionException failed) {
      return true;
    } catch (TimeoutException goesOn) {
      return false;
    }
  }

  /** Begins another run, which ends at once if the process has been told to exit meanwhile. */
  synchronized void beginNextRun() {
    ending = new CompletableFuture<>();
    exit.ifPresent(ending::complete);
  }

  /** Ends the process by force if it is still there after a while. */
  static void haltAfter(Duration limit, int status) {
    CompletableFuture.delayedExecutor(limit.toMillis(), TimeUnit.MILLISECONDS, Runnable::run)
        .execute(() -> Runtime.getRuntime().halt(status));
  }

  private synchronized CompletableFuture<StopReason> ending() {
    return ending;
  }

  private void stopOnSignal() {
    exit(StopReason.STOP);
    haltAfter(STOP_LIMIT, ExitStatus.NO);
  }
}

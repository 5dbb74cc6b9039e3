package retile.program;

import java.io.IOException;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import retile.api.model.Health;
import retile.api.node.Node;
import retile.api.run.NodeRun;
import retile.api.run.RunContext;
import retile.program.health.HealthChecker;
import retile.program.health.HealthProbe;
import retile.program.limits.RunLimits;
import retile.program.process.GuardedProcess;
import retile.program.process.ProcessOutput;
import retile.program.process.ProgramThreads;

/** A component's run, with a health check or a lease. A thread of its own watches over both. */
final class WatchedComponent implements NodeRun {
  /** The JVM has so long after a lease to say why it ends, and then its guard kills it. */
  private static final long GUARD_DELAY_MILLIS = 50;

  private static final int MOST_GUARDS = 10;

  /** A component tells only the tile that it has started or ended, so its watcher has to look. */
  private static final long QUICK_LOOK_MILLIS = 2;

  private static final long SLOW_LOOK_MILLIS = 50;

  private final ProgramHost host;
  private final RunContext context;
  private final NodeRun component;
  private final Optional<Health> health;
  private final boolean fenced;
  private final GuardedProcess guard;
  private final Semaphore changes = new Semaphore(0);
  private final CompletableFuture<Void> guarded = new CompletableFuture<>();
  private volatile @Nullable String failure;
  private volatile boolean leaseRanOut;
  private volatile boolean healthy;
  private volatile boolean stopping;
  private volatile boolean killing;
  private volatile boolean started;
  private volatile boolean ended;

  WatchedComponent(ProgramHost host, RunContext context, NodeRun component) {
    this.host = host;
    this.context = context;
    this.component = component;
    health = context.node().instance().application().supervision().health();
    healthy = health.isEmpty();
    fenced = context.leaseUntil().isPresent();
    guard =
        new GuardedProcess(
            () -> OptionalLong.of(context.leaseUntil().orElseThrow() + GUARD_DELAY_MILLIS),
            new ProcessOutput(line -> {}));
  }

  @Override
  public void start() {
    ProgramThreads.start(context.node().instance().name(), this::run);
  }

  @Override
  public boolean isReady() {
    return healthy && component.isReady();
  }

  @Override
  public boolean hasEnded() {
    return ended;
  }

  @Override
  public String failure() {
    return Objects.requireNonNullElse(failure, component.failure());
  }

  @Override
  public boolean wasWithdrawn() {
    return failure == null ? component.wasWithdrawn() : leaseRanOut;
  }

  @Override
  public long call() {
    return started ? component.call() : 0;
  }

  @Override
  public void deliver(Consumer<Node> call) {
    component.deliver(call);
  }

  @Override
  public void stop() {
    stopping = true;
    component.stop();
    changes.release();
  }

  @Override
  public void interrupt() {
    component.interrupt();
  }

  @Override
  public void onLeaseExtended() {
    guard.onDeadlineMoved();
  }

  @Override
  public void kill() {
    killing = true;
    stop();
    component.kill();
  }

  @SuppressWarnings("try") // The limits hold while they are open.
  private void run() {
    try (RunLimits limits = host.limits().prepare(context)) {
      HealthProbe probe =
          health.isEmpty()
              ? null
              : Probes.of(health.get().probe(), () -> host.workplace(context.node()), () -> false);
      if (fenced && leaseLeft() > 0 && host.processEnd().isPresent()) {
        ProgramThreads.start("fence", this::keepGuard);
        guarded.get();
      }
      if (leaseLeft() <= 0) {
        leaseRanOut = true;
        failure = "its lease ran out before it had started";
      } else if (!stopping) {
        component.start();
        started = true;
        watch(probe);
      }
    } catch (ExecutionException e) {
      failure = "it cannot be fenced: " + Objects.requireNonNullElse(e.getCause(), e).getMessage();
    } catch (IOException | InterruptedException e) {
      failure = "it cannot start: " + e.getMessage();
    } finally {
      ended = true;
      guard.kill();
      context.onChange();
    }
  }

  private void watch(@Nullable HealthProbe probe) throws InterruptedException {
    HealthChecker checker = null;
    boolean forced = false;
    long quickSince = ProgramThreads.millis();
    while (!component.hasEnded()) {
      if (fenced && !forced && (killing || leaseLeft() <= 0)) {
        forced = true;
        force();
      }
      if (checker != null && stopping) {
        checker.cancel();
      } else if (checker == null && probe != null && !stopping && component.isReady()) {
        checker =
            new HealthChecker(health.orElseThrow(), probe, this::onHealthy, this::onUnhealthy);
      }
      // Just after a start or a stop the next change is near.
      long pause =
          Math.min(
              SLOW_LOOK_MILLIS, QUICK_LOOK_MILLIS + (ProgramThreads.millis() - quickSince) / 4);
      if (changes.tryAcquire(
          forced ? pause : Math.min(pause, leaseLeft()), TimeUnit.MILLISECONDS)) {
        quickSince = ProgramThreads.millis();
      }
    }
    if (checker != null) {
      checker.cancel();
    }
  }

  /** A thread cannot be killed, so the whole process ends, where the tile has one to itself. */
  private void force() {
    leaseRanOut = leaseLeft() <= 0;
    String why = leaseRanOut ? "its lease ran out" : "it does not stop";
    failure = Objects.requireNonNullElse(failure, why + ", so it was cut off");
    context.cutOff();
    stop();
    component.kill();
    host.processEnd()
        .ifPresent(
            end -> end.endNow(ProgramHost.nameOf(context.node()) + " is fenced, and " + why));
  }

  /** Replaces a guard that is killed. If that keeps happening, the component must not run on. */
  private void keepGuard() {
    try {
      for (int guards = 0; guards < MOST_GUARDS && !ended; guards++) {
        guard.guardThisProcess(() -> guarded.complete(null));
      }
      throw new IOException("its guard keeps ending");
    } catch (IOException | InterruptedException e) {
      if (!guarded.completeExceptionally(e) && !ended) {
        failure = "it cannot be fenced: " + e.getMessage();
        stop();
      }
    }
  }

  private long leaseLeft() {
    return fenced ? context.leaseUntil().orElseThrow() - ProgramThreads.millis() : Long.MAX_VALUE;
  }

  private void onHealthy() {
    healthy = true;
    context.onChange();
  }

  private void onUnhealthy(String why) {
    if (!stopping) {
      failure = why;
      stop();
    }
  }
}

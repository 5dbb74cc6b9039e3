package retile.demo;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import retile.api.console.Demo;
import retile.api.host.Event;
import retile.api.model.Plan;
import retile.launch.HostedFramework;
import retile.launch.RunDescriptor;
import retile.scenario.Action;
import retile.scenario.FaultInjector;

/** The hosts of a system and the network between them: the stage on which a scenario plays. */
final class DemoFaultInjector implements FaultInjector, AutoCloseable {
  private static final Duration FLICKER = Duration.ofMillis(10);

  private final Machines fleet;
  private final DemoEventLog journal;
  private final HostedFramework console;
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(task -> DaemonThreads.daemon("demo switches", task));
  private @Nullable Future<?> flickering;

  DemoFaultInjector(Machines fleet, DemoEventLog journal, Path folder) {
    this.fleet = fleet;
    this.journal = journal;
    console = new HostedFramework(RunDescriptor.named("demo"), folder.resolve("console"));
  }

  /** Starts the console and every computer, and leaves them idle. */
  void boot(Demo demo) throws InterruptedException {
    console.start();
    console.register(Demo.class, demo, Map.of());
    fleet.boot();
  }

  Machine host(String name) {
    Machine host = fleet.computers().get(name);
    if (host == null) {
      throw new IllegalArgumentException("the system has no \"" + name + "\"");
    }
    return host;
  }

  HostedFramework console() {
    return console;
  }

  /** Returns the scenario key of an action that only the simulator can carry out. */
  static Optional<String> refusedKey(Action action) {
    if (action instanceof Action.Sabotage) {
      return Optional.of("sabotage");
    }
    if (action instanceof Action.Jump) {
      return Optional.of("clock");
    }
    return action instanceof Action.Network ? Optional.of("network") : Optional.empty();
  }

  @Override
  public Plan newestPlan() {
    return journal.newestEpoch().map(epoch -> epoch.result().plan()).orElse(Plan.EMPTY);
  }

  @Override
  public void crash(String tile, Action.Disk state) {
    host(tile).crash(state);
  }

  @Override
  public void recover(String tile) {
    host(tile).recover();
  }

  @Override
  public synchronized void corrupt(String tile, double rate) {
    host(tile).corrupt(rate);
    if (rate < 1 && flickering == null) {
      flickering =
          timer.scheduleWithFixedDelay(
              () -> fleet.computers().values().forEach(Machine::flicker),
              0,
              FLICKER.toMillis(),
              TimeUnit.MILLISECONDS);
    }
  }

  @Override
  public void pause(String tile, Duration length) {
    host(tile).pause(length);
  }

  @Override
  public void jump(String tile, Duration by) {
    throw new UnsupportedOperationException("only the simulator can make a clock jump");
  }

  @Override
  public void sabotage(String tile, Action.Sabotage how) {
    throw new UnsupportedOperationException("only the simulator can sabotage a solver");
  }

  @Override
  public void degrade(Action.Network quality) {
    throw new UnsupportedOperationException("only the simulator can degrade the network");
  }

  @Override
  public void report(String tile, Event event) {
    journal.add(tile, event);
  }

  @Override
  public void close() {
    timer.shutdownNow();
    try (fleet) {
      HostedFramework.stopAll(List.of(console), FrameworkMachines.STOP_LIMIT);
    }
  }
}

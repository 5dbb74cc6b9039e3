package retile.simulator;

import java.time.Duration;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import retile.api.host.Event;
import retile.api.model.FanSettings;
import retile.api.status.Epoch;
import retile.scenario.Action;
import retile.scenario.ActionDispatcher;
import retile.scenario.Scenario;
import retile.scenario.ScenarioStep;
import retile.simulator.check.FanChecks;
import retile.simulator.check.Invariant;
import retile.simulator.check.InvariantViolation;
import retile.simulator.check.PlanChecks;
import retile.simulator.check.RecoveryCheck;
import retile.simulator.virtual.EventQueue;
import retile.simulator.virtual.VirtualCluster;
import retile.tile.plan.ProtocolIntervals;

/** One run of a scenario. The same scenario and seed give the same events. */
public final class Simulation {
  /** How long a scenario without {@code until} is shown after its last event. */
  private static final Duration EPILOGUE = Duration.ofSeconds(3);

  private final Scenario scenario;
  private final VirtualCluster world;
  private final EventQueue agenda;
  private final PlanChecks plans;
  private final FanChecks fan;
  private final RecoveryCheck recovery;
  private final ActionDispatcher director;
  private SimulationObserver observer;
  private long originMillis = -1;
  private @Nullable InvariantViolation breach;

  /** Sets up a run. */
  public Simulation(Scenario scenario, long seed, SimulationObserver observer) {
    this.scenario = scenario;
    this.observer = observer;
    world = new VirtualCluster(scenario.system(), seed);
    agenda = world.agenda();
    plans = new PlanChecks(world, this::onBreach);
    fan = new FanChecks(world, this::onBreach);
    recovery = new RecoveryCheck(world);
    world.populate(this::onEvent, fan);
    director =
        new ActionDispatcher(
            scenario.system().problem(),
            new VirtualFaultInjector(world, plans, fan, this::onEvent),
            world.wiring());
  }

  /** Returns the system, for an observer that wants more than events. */
  public VirtualCluster world() {
    return world;
  }

  /** Plays the scenario, then goes on unobserved for as long as it takes to judge the recovery. */
  public SimulationReport run() {
    RecoveryCheck.Finding finding =
        new RecoveryCheck.Finding(RecoveryCheck.Standing.PENDING, "the run was cut short");
    play();
    observer = SimulationObserver.NONE;
    finding = breach == null ? awaitRecovery() : finding;
    return new SimulationReport(
        Optional.ofNullable(breach), plans.newest().map(Epoch::number).orElse(0L), finding);
  }

  /** Plays the scenario to its end, or to the first broken invariant. */
  public void play() {
    director.applyInitialFaults();
    scenario.steps().stream()
        .filter(ScenarioStep::isAtStart)
        .forEach(step -> perform(step.action()));
    ProtocolIntervals pace = world.roster().pace();
    runUntil(
        pace.startUp() + 20 * pace.timeout() + 20 * pace.solveLimit(), () -> originMillis >= 0);
    if (originMillis < 0 && breach == null) {
      originMillis = agenda.now();
      onEvent(
          world.tiles().iterator().next(),
          new Event.Notice("no-plan", "no first plan came; times count from now"));
    }
    Duration last =
        scenario.steps().stream()
            .map(ScenarioStep::at)
            .reduce(Duration.ZERO, (a, b) -> b.isNegative() ? a : b);
    Duration until = scenario.until().orElse(last.plus(EPILOGUE));
    for (ScenarioStep step : scenario.steps()) {
      if (!step.isAtStart()
          && step.at().compareTo(until) <= 0
          && runUntil(originMillis + step.at().toMillis())) {
        perform(step.action());
      }
    }
    runUntil(originMillis + until.toMillis());
  }

  private void perform(Action action) {
    if (action instanceof Action.Cut cut) {
      fan.onUpset(cut.links().size(), Duration.ZERO);
    } else if (action instanceof Action.Mend mend) {
      fan.onUpset(mend.links().size(), Duration.ZERO);
    } else if (action instanceof Action.Partition || action instanceof Action.Network) {
      fan.onUpset(2, Duration.ZERO);
    }
    director.perform(action);
  }

  /** A finding must last two timeouts, as a fault that has just ended may yet cause a plan. */
  private RecoveryCheck.Finding awaitRecovery() {
    long timeout = world.roster().pace().timeout();
    long deadline = agenda.now() + recovery.limitMillis();
    RecoveryCheck.Finding finding = recovery.judge();
    for (int steady = 0; steady < 2 && runUntil(agenda.now() + timeout); ) {
      RecoveryCheck.Finding next = recovery.judge();
      steady =
          next.standing() != RecoveryCheck.Standing.PENDING && next.equals(finding)
              ? steady + 1
              : 0;
      finding = next;
      if (agenda.now() >= deadline && finding.standing() == RecoveryCheck.Standing.PENDING) {
        onBreach(new InvariantViolation(Invariant.RECOVERY, finding.reason()));
      }
    }
    return finding;
  }

  private boolean runUntil(long millis) {
    return runUntil(millis, () -> false);
  }

  /** Returns whether every invariant still holds. */
  private boolean runUntil(long millis, BooleanSupplier done) {
    try {
      agenda.runUntil(millis, () -> breach != null || done.getAsBoolean());
    } catch (RuntimeException thrown) {
      onBreach(new InvariantViolation(Invariant.NO_EXCEPTION, thrown.toString()));
    }
    return breach == null;
  }

  private void onEvent(String tile, Event event) {
    if (originMillis < 0 && event instanceof Event.PlanAdopted) {
      originMillis = agenda.now();
    }
    observer.on(originMillis < 0 ? 0 : agenda.now() - originMillis, tile, event);
    if (tile.equals(FanSettings.NODE) && scenario.system().fan().isPresent()) {
      fan.onEvent(event);
    } else {
      plans.onEvent(tile, event);
      recovery.onEvent(tile, event);
    }
  }

  private void onBreach(InvariantViolation found) {
    breach = breach == null ? found : breach;
  }
}

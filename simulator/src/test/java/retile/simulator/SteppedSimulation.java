package retile.simulator;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import retile.api.host.Event;
import retile.api.model.SystemSpec;
import retile.api.status.Epoch;
import retile.api.status.FanState;
import retile.api.status.Order;
import retile.scenario.Action;
import retile.scenario.Scenario;
import retile.scenario.ScenarioStep;
import retile.simulator.virtual.VirtualCluster;

/**
 * A simulation in which a test does things that no scenario file can. Times count from the first
 * plan.
 */
final class SteppedSimulation {
  record RecordedEvent(long millis, String tile, Event event) {}

  final List<RecordedEvent> entries = new ArrayList<>();
  final VirtualCluster cluster;
  private final Simulation simulation;
  private final List<Runnable> atFirstPlan = new ArrayList<>();
  private Epoch newest;

  SteppedSimulation(SystemSpec system, long untilMillis, ScenarioStep... steps) {
    Scenario scenario =
        new Scenario(
            system, List.of(steps), Optional.of(Duration.ofMillis(untilMillis)), Optional.empty());
    simulation = new Simulation(scenario, 1, this::on);
    cluster = simulation.cluster();
  }

  static ScenarioStep step(long millis, Action action) {
    return new ScenarioStep(Duration.ofMillis(millis), action);
  }

  static ScenarioStep crash(long millis, String... targets) {
    return step(millis, new Action.Crash(List.of(targets), Action.Disk.KEPT));
  }

  SteppedSimulation at(long millis, Runnable task) {
    atFirstPlan.add(() -> cluster.eventQueue().after(millis, task));
    return this;
  }

  /** Gives a tile an order, and returns the list that its reply is added to. */
  List<Optional<Epoch>> order(long millis, String tile, Supplier<Order> order) {
    List<Optional<Epoch>> replies = new ArrayList<>();
    at(
        millis,
        () ->
            cluster
                .tile(tile)
                .order(order.get(), newest.number(), Duration.ofSeconds(2))
                .whenComplete(
                    (met, superseded) -> replies.add(met == null ? Optional.empty() : met)));
    return replies;
  }

  /** Plays to the end, and fails if an invariant is broken. */
  SimulationReport run() {
    SimulationReport report = simulation.run();
    assertEquals(Optional.empty(), report.violation());
    return report;
  }

  Epoch newest() {
    return newest;
  }

  List<String> tilesOf(String instance) {
    return newest.result().plan().tilesOf(instance);
  }

  /** Returns the starts and stops after the first plan's, as in "+led@3". */
  List<String> changes() {
    List<String> changes = new ArrayList<>();
    for (RecordedEvent entry : entries) {
      if (entry.millis() >= 500 && entry.event() instanceof Event.Started started) {
        changes.add("+" + started.instance() + "@" + entry.tile());
      } else if (entry.event() instanceof Event.Stopped stopped) {
        changes.add("-" + stopped.instance() + "@" + entry.tile());
      }
    }
    return changes;
  }

  List<FanState> fanStates() {
    return entries.stream()
        .map(RecordedEvent::event)
        .filter(Event.FanChanged.class::isInstance)
        .map(event -> ((Event.FanChanged) event).state())
        .toList();
  }

  private void on(long millis, String tile, Event event) {
    entries.add(new RecordedEvent(millis, tile, event));
    if (event instanceof Event.PlanAdopted plan
        && (newest == null || plan.epoch().number() > newest.number())) {
      newest = plan.epoch();
      atFirstPlan.forEach(Runnable::run);
      atFirstPlan.clear();
    }
  }
}

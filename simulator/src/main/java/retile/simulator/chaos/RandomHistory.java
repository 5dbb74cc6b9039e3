package retile.simulator.chaos;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import retile.api.host.Event;
import retile.api.model.FanSettings;
import retile.api.model.Instance;
import retile.api.model.Link;
import retile.api.model.SystemSpec;
import retile.scenario.Action;
import retile.scenario.Scenario;
import retile.scenario.ScenarioStep;
import retile.simulator.Simulation;
import retile.simulator.SimulationObserver;

/**
 * Draws one history of faults. Most gaps are near a timeout, so that a fault often lands in the
 * vote or the rollout that the one before it caused.
 */
final class RandomHistory {
  private final SystemSpec system;
  private final RandomGenerator random;
  private final List<String> tiles;
  private final List<String> instances;
  private final long timeoutMillis;
  private final List<ScenarioStep> steps = new ArrayList<>();
  private long now;

  private RandomHistory(SystemSpec system, RandomGenerator random) {
    this.system = system;
    this.random = random;
    tiles = system.problem().platform().tiles();
    instances = system.problem().instances().stream().map(Instance::name).toList();
    timeoutMillis = system.timing().timeout().toMillis();
  }

  static Scenario draw(SystemSpec system, RandomGenerator random) {
    return new RandomHistory(system, random).draw();
  }

  private Scenario draw() {
    if (random.nextInt(12) == 0) {
      steps.add(
          new ScenarioStep(
              ScenarioStep.START,
              random.nextBoolean()
                  ? partition()
                  : new Action.Crash(some(tiles, 3), Action.Disk.KEPT)));
    }
    if (random.nextInt(3) > 0) {
      steps.add(
          new ScenarioStep(random.nextInt(4) == 0 ? ScenarioStep.START : Duration.ZERO, network()));
    }
    for (int count = random.nextInt(1, 10); count > 0; count--) {
      now += gapMillis();
      addFault();
    }
    now =
        Math.max(now, steps.stream().mapToLong(step -> step.at().toMillis()).max().orElse(0))
            + gapMillis();
    long seed = random.nextLong(1_000_000);
    if (random.nextInt(3) == 0) {
      addFaultAtCommit(seed);
    }
    // The network always mends; tiles and links may stay broken, which the plan must then show.
    add(0, new Action.Heal());
    add(0, new Action.Network(0, 0, Duration.ZERO));
    if (random.nextInt(3) > 0) {
      add(0, new Action.Recover(tiles));
    }
    return scenario(seed);
  }

  private void addFault() {
    switch (random.nextInt(15)) {
      case 0, 1, 2 -> add(0, new Action.Crash(targets(), disk()));
      case 3 -> restart(random.nextInt(4) == 0 ? tiles : some(tiles, 3));
      case 4 -> add(0, new Action.Recover(random.nextBoolean() ? tiles : some(tiles, 4)));
      case 5 ->
          add(
              0,
              new Action.Corrupt(
                  targets(), random.nextBoolean() ? 1 : random.nextInt(1, 10) / 10.0));
      case 6 -> cut();
      case 7, 8, 9 -> {
        add(0, partition());
        if (random.nextBoolean()) {
          add(gapMillis() + gapMillis(), new Action.Heal());
        }
      }
      case 10 -> add(0, new Action.Pause(targets(), Duration.ofMillis(1 + gapMillis())));
      case 11 -> add(0, sabotage());
      case 12 ->
          add(
              0,
              random.nextBoolean()
                  ? network()
                  : new Action.Jump(
                      targets(), Duration.ofMillis(random.nextLong(-100_000, 100_000))));
      case 13 -> flap();
      default -> add(0, new Action.Crash(allocators(), Action.Disk.KEPT));
    }
  }

  /**
   * Plays the history once, to find the very millisecond in which one of its plans commits, and
   * adds a fault just before the news can spread. Chance alone would hardly ever hit it.
   */
  private void addFaultAtCommit(long seed) {
    List<ScenarioStep> commits = new ArrayList<>();
    SimulationObserver observer =
        (millis, tile, event) -> {
          if (event instanceof Event.PlanAdopted plan
              && plan.epoch().number() > commits.size() + 1) {
            List<String> side = new ArrayList<>(allocators());
            side.add(tile);
            Action fault =
                random.nextInt(4) == 0
                    ? new Action.Crash(side, disk())
                    : new Action.Partition(side, direction(), List.of());
            commits.add(
                new ScenarioStep(
                    Duration.ofMillis(Math.max(0, millis - 1 - random.nextInt(3) / 2)), fault));
          }
        };
    new Simulation(scenario(seed), seed, observer).play();
    if (!commits.isEmpty()) {
      ScenarioStep step = one(commits);
      steps.add(step);
      now = Math.max(now, step.at().toMillis() + 3 * timeoutMillis);
    }
  }

  private Scenario scenario(long seed) {
    return new Scenario(system, steps, Optional.of(Duration.ofMillis(now)), Optional.of(seed));
  }

  private void restart(List<String> targets) {
    add(0, new Action.Crash(targets, targets.equals(tiles) ? Action.Disk.KEPT : disk()));
    add(gapMillis(), new Action.Recover(targets));
  }

  private void flap() {
    List<String> tile = some(tiles, 1);
    for (int count = random.nextInt(2, 4); count > 0; count--) {
      add(0, new Action.Crash(tile, Action.Disk.KEPT));
      now += gapMillis();
      add(0, new Action.Recover(tile));
      now += gapMillis();
    }
  }

  private void cut() {
    List<Link> links = some(system.problem().platform().links(), 4);
    add(0, new Action.Cut(links));
    if (random.nextBoolean()) {
      add(gapMillis() + gapMillis(), new Action.Mend(links));
    }
  }

  private Action partition() {
    List<String> side =
        new ArrayList<>(
            random.nextBoolean()
                ? some(tiles, tiles.size() - 1)
                : tiles.subList(random.nextInt(tiles.size()), tiles.size()));
    if (system.fan().isPresent() && random.nextInt(4) == 0) {
      side.add(FanSettings.NODE);
    }
    return new Action.Partition(
        side, direction(), random.nextInt(5) == 0 ? some(tiles, 1) : List.of());
  }

  private Action sabotage() {
    Optional<String> solver =
        random.nextBoolean()
            ? Optional.empty()
            : Optional.of(one(List.of("search", "choco", "ojalgo")));
    return new Action.Sabotage(
        random.nextBoolean() ? allocators() : targets(),
        one(List.of(Action.SolverFault.values())),
        solver);
  }

  private Action network() {
    Duration longestDelay =
        Duration.ofMillis(
            random.nextLong(random.nextInt(5) == 0 ? timeoutMillis : timeoutMillis / 4));
    return new Action.Network(
        one(List.of(0.0, 0.02, 0.05, 0.1, 0.2, 0.35)), one(List.of(0.0, 0.05, 0.2)), longestDelay);
  }

  private Action.Direction direction() {
    return random.nextBoolean() ? Action.Direction.BOTH : one(List.of(Action.Direction.values()));
  }

  private Action.Disk disk() {
    return random.nextInt(3) > 0
        ? Action.Disk.KEPT
        : one(List.of(Action.Disk.LOST, Action.Disk.TORN));
  }

  private List<String> targets() {
    return some(
        random.nextBoolean() || instances.isEmpty() ? tiles : instances,
        random.nextInt(3) == 0 ? 3 : 1);
  }

  private List<String> allocators() {
    List<String> all =
        system.problem().instances().stream()
            .filter(instance -> instance.application().isAllocator())
            .map(Instance::name)
            .toList();
    return all.isEmpty() ? some(tiles, 3) : random.nextBoolean() ? all : some(all, all.size());
  }

  private long gapMillis() {
    return switch (random.nextInt(4)) {
      case 0 -> random.nextLong(timeoutMillis / 2);
      case 1 -> timeoutMillis * 3 / 4 + random.nextLong(timeoutMillis / 2);
      case 2 -> random.nextLong(2 * timeoutMillis);
      default -> random.nextLong(7 * timeoutMillis);
    };
  }

  private void add(long delayMillis, Action action) {
    steps.add(new ScenarioStep(Duration.ofMillis(now + delayMillis), action));
  }

  private <T> T one(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  /** Returns from one to {@code most} of the choices, or none if there are none. */
  private <T> List<T> some(List<T> choices, int most) {
    List<T> rest = new ArrayList<>(choices);
    List<T> chosen = new ArrayList<>();
    for (int count = random.nextInt(most) + 1; count > 0 && !rest.isEmpty(); count--) {
      chosen.add(rest.remove(random.nextInt(rest.size())));
    }
    return chosen;
  }
}

package retile.simulator.chaos;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import retile.api.host.Event;
import retile.api.model.Instance;
import retile.api.model.Link;
import retile.api.model.SystemSpec;
import retile.api.status.Order;
import retile.scenario.Action;
import retile.scenario.Scenario;
import retile.scenario.ScenarioStep;
import retile.simulator.Simulation;
import retile.simulator.SimulationObserver;
import retile.simulator.virtual.CounterNode;
import retile.tile.plan.ProtocolIntervals;

/**
 * Draws one history of faults. Most gaps are near a timeout, so that a fault often lands in the
 * vote or the rollout that the one before it caused.
 */
final class RandomHistory {
  private final SystemSpec system;
  private final RandomGenerator random;

  private final List<String> instances;
  private final long timeoutMillis;
  private final List<ScenarioStep> steps = new ArrayList<>();
  private final List<String> supervised;
  private final RandomActions pick;
  private final RandomOrders orders;
  private final RandomChanges changes;
  private List<String> tiles;
  private long now;

  private RandomHistory(SystemSpec system, RandomGenerator random) {
    this.system = system;
    this.random = random;
    tiles = system.problem().platform().tiles();
    instances = system.problem().instances().stream().map(Instance::name).toList();
    timeoutMillis = system.timing().timeout().toMillis();
    pick = new RandomActions(system, random);
    orders = new RandomOrders(system, random);
    changes = new RandomChanges(system, random, pick);
    supervised = pick.supervised();
  }

  static Scenario draw(SystemSpec system, RandomGenerator random) {
    return new RandomHistory(system, random).draw();
  }

  private Scenario draw() {
    long seed = random.nextLong(1_000_000);
    if (!supervised.isEmpty() && random.nextBoolean()) {
      RandomSupervision.drift(tiles, random).forEach(this::atStart);
    }
    switch (random.nextInt(12)) {
      case 0 -> addStarvedRepair();
      case 1 -> addMachineFaults();
      default -> addAnyFaults(seed);
    }
    // Links may stay cut and one tile down, which the plan must then show.
    add(0, new Action.Heal());
    add(0, new Action.Network(0, 0, Duration.ZERO));
    if (!supervised.isEmpty() && random.nextInt(8) > 0) {
      add(0, new Action.Fix(supervised));
    }
    List<String> restored = new ArrayList<>(tiles);
    if (random.nextInt(4) > 0) {
      String absent = lastStruck().orElseGet(() -> pick.one(tiles));
      restored.remove(absent);
      if (random.nextBoolean()) {
        add(0, new Action.Crash(List.of(absent), Action.Disk.KEPT));
      }
    }
    if (!restored.isEmpty()) {
      add(0, new Action.Recover(restored));
    }
    return scenario(seed);
  }

  /** The tile that went down last is the likeliest to be still a member, and so to be missed. */
  private Optional<String> lastStruck() {
    return steps.stream()
        .map(ScenarioStep::action)
        .flatMap(
            action ->
                action instanceof Action.Crash crash
                    ? crash.targets().stream()
                    : Stream.<String>empty())
        .filter(tiles::contains)
        .reduce((first, second) -> second)
        .filter(tile -> random.nextBoolean());
  }

  private void addAnyFaults(long seed) {
    if (random.nextInt(12) == 0) {
      atStart(
          random.nextBoolean()
              ? pick.partition()
              : new Action.Crash(pick.some(tiles, 3), Action.Disk.KEPT));
    }
    if (random.nextBoolean()) {
      steps.add(
          new ScenarioStep(
              random.nextInt(4) == 0 ? ScenarioStep.START : Duration.ZERO, pick.network()));
    }
    if (random.nextInt(8) == 0) {
      atStart(pick.slowDisk());
    }
    if (hasState()) {
      now += random.nextLong(4 * timeoutMillis);
    }
    for (int count = random.nextInt(1, 9); count > 0; count--) {
      now += gapMillis();
      if (!supervised.isEmpty() && random.nextInt(3) == 0) {
        strike(pick.some(supervised, 1));
      } else {
        addFault();
      }
    }
    now = lastStepMillis() + gapMillis();
    if (random.nextInt(4) == 0) {
      addFaultAtCommit(seed);
    }
  }

  /**
   * One crash in a calm cluster, while solves are slow and a link may flap. That repair is timed.
   */
  private void addStarvedRepair() {
    add(0, pick.slowdown(tiles));
    now = 5 * timeoutMillis + gapMillis() / 4;
    if (random.nextInt(4) > 0) {
      flapLink(-random.nextLong(2 * timeoutMillis), 6 * timeoutMillis);
    }
    add(
        0,
        new Action.Crash(
            pick.some(
                instances.isEmpty() ? tiles : instances.subList(0, Math.min(4, instances.size())),
                1),
            Action.Disk.KEPT));
    now = Math.max(lastStepMillis(), now + 4 * timeoutMillis);
  }

  /** Faults of machines alone. On a sound network, no other tile may be called faulty for them. */
  private void addMachineFaults() {
    atStart(pick.slowDisk());
    for (int count = random.nextInt(1, 4); count > 0; count--) {
      now += 2 * gapMillis();
      switch (random.nextInt(6)) {
        case 0 -> hangDisk();
        case 2, 3 -> change();
        case 1 -> order(orders.any());
        default -> restart(pick.some(tiles, 2));
      }
    }
    now = lastStepMillis() + 2 * gapMillis();
  }

  /** Aims a fault at an instance, and often lets it last until a new copy is due. */
  private void strike(List<String> instance) {
    long lastingMillis = 1 + gapMillis() + (random.nextBoolean() ? 4 * timeoutMillis : 0);
    switch (random.nextInt(6)) {
      case 0, 1 -> add(0, pick.failure(instance));
      case 2 -> add(0, new Action.Pause(instance, Duration.ofMillis(lastingMillis)));
      case 3 -> {
        add(0, new Action.Crash(instance, pick.disk()));
        add(gapMillis(), new Action.Recover(tiles));
      }
      default -> {
        add(
            0,
            new Action.Partition(
                instance,
                pick.direction(),
                random.nextInt(3) == 0 ? pick.some(tiles, 2) : List.of()));
        add(lastingMillis, new Action.Heal());
      }
    }
  }

  private void addFault() {
    switch (random.nextInt(27)) {
      case 0, 1, 2 -> add(0, new Action.Crash(pick.targets(), pick.disk()));
      case 3 -> restart(random.nextInt(4) == 0 ? tiles : pick.some(tiles, 3));
      case 4 -> add(0, new Action.Recover(random.nextBoolean() ? tiles : pick.some(tiles, 4)));
      case 5 ->
          add(
              0,
              new Action.Corrupt(
                  pick.targets(), random.nextBoolean() ? 1 : random.nextInt(1, 10) / 10.0));
      case 6 -> cut();
      case 7, 8, 9 -> {
        add(0, pick.partition());
        if (random.nextBoolean()) {
          add(gapMillis() + gapMillis(), new Action.Heal());
        }
      }
      case 10 -> add(0, new Action.Pause(pick.targets(), Duration.ofMillis(1 + gapMillis())));
      case 11 -> add(0, pick.sabotage());
      case 12 ->
          add(
              0,
              random.nextBoolean()
                  ? pick.network()
                  : new Action.Jump(
                      pick.targets(), Duration.ofMillis(random.nextLong(-100_000, 100_000))));
      case 13 -> flap();
      case 14 -> add(0, pick.slowDisk());
      case 15 -> {
        if (random.nextInt(3) == 0) {
          hangDisk();
        } else {
          add(0, new Action.Shutdown(pick.targets(), Optional.empty()));
        }
      }
      case 16 -> add(0, pick.slowdown(random.nextBoolean() ? tiles : pick.allocators()));
      case 17 -> flapLink(0, random.nextLong(6 * timeoutMillis));
      case 18 -> cutPower();
      case 19, 20 -> order(orders.any());
      case 21 -> overruleOrder();
      case 22 -> failZone();
      case 24, 25, 26 -> change();
      default -> add(0, new Action.Crash(pick.allocators(), Action.Disk.KEPT));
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
            List<String> side = new ArrayList<>(pick.allocators());
            side.add(tile);
            Action fault =
                random.nextInt(4) == 0
                    ? new Action.Crash(side, pick.disk())
                    : new Action.Partition(side, pick.direction(), List.of());
            commits.add(
                new ScenarioStep(
                    Duration.ofMillis(Math.max(0, millis - 1 - random.nextInt(3) / 2)), fault));
          }
        };
    new Simulation(scenario(seed), seed, observer).play();
    if (!commits.isEmpty()) {
      ScenarioStep step = pick.one(commits);
      steps.add(step);
      now = Math.max(now, step.at().toMillis() + 3 * timeoutMillis);
    }
  }

  private Scenario scenario(long seed) {
    return new Scenario(system, steps, Optional.of(Duration.ofMillis(now)), Optional.of(seed));
  }

  private void restart(List<String> targets) {
    add(0, new Action.Crash(targets, targets.equals(tiles) ? Action.Disk.KEPT : pick.disk()));
    add(gapMillis(), new Action.Recover(targets));
  }

  private void flap() {
    List<String> tile = pick.some(tiles, 1);
    for (int count = random.nextInt(2, 4); count > 0; count--) {
      add(0, new Action.Crash(tile, Action.Disk.KEPT));
      now += gapMillis();
      add(0, new Action.Recover(tile));
      now += gapMillis();
    }
  }

  /** Cuts and mends one link again and again, from a time that counts from now. */
  private void flapLink(long fromMillis, long lastingMillis) {
    List<Link> link = pick.some(system.problem().platform().links(), 1);
    long downMillis = timeoutMillis / 2 + random.nextLong(2 * timeoutMillis);
    long upMillis = timeoutMillis / 4 + random.nextLong(2 * timeoutMillis);
    for (long at = fromMillis; at <= fromMillis + lastingMillis; at += downMillis + upMillis) {
      add(at, new Action.Cut(link));
      add(at + downMillis, new Action.Mend(link));
    }
  }

  /** Switches tiles off a few at a time, slowly enough for the members to shrink in between. */
  private void cutPower() {
    List<String> on = new ArrayList<>(tiles);
    int left = random.nextInt(3);
    while (on.size() > left) {
      List<String> group = new ArrayList<>();
      for (int count = Math.max(1, (on.size() - 1) / 2 - random.nextInt(2)); count > 0; count--) {
        group.add(on.remove(random.nextInt(on.size())));
      }
      add(0, new Action.Crash(group, Action.Disk.KEPT));
      now += timeoutMillis + random.nextLong(2 * timeoutMillis);
    }
    if (random.nextBoolean()) {
      add(0, new Action.Recover(pick.some(tiles, 2 * tiles.size())));
    }
  }

  private void failZone() {
    List<Set<String>> zones = List.copyOf(system.problem().platform().zones().values());
    List<String> zone = zones.isEmpty() ? pick.some(tiles, 4) : List.copyOf(pick.one(zones));
    add(
        0,
        random.nextBoolean()
            ? new Action.Crash(zone, Action.Disk.KEPT)
            : new Action.Pause(zone, Duration.ofMillis(1 + gapMillis())));
  }

  /**
   * A tile notices only when it writes, so a crash elsewhere follows. Half the time it has time to
   * give up.
   */
  private void hangDisk() {
    add(0, new Action.DiskSpeed(pick.targets(), Optional.empty()));
    add(gapMillis(), new Action.Crash(pick.some(tiles, 1), Action.Disk.KEPT));
    now +=
        random.nextBoolean()
            ? ProtocolIntervals.of(system.timing()).diskLimitMillis() + 2 * timeoutMillis
            : 0;
  }

  private void change() {
    add(0, changes.any(pick.one(tiles), orderLimit()));
    tiles = pick.tiles();
  }

  private String order(Order order) {
    String via = pick.one(tiles);
    add(0, new Action.GiveOrder(order, Optional.of(via), orderLimit()));
    return via;
  }

  private Duration orderLimit() {
    return random.nextBoolean()
        ? Action.GiveOrder.DEFAULT_LIMIT
        : Duration.ofMillis(1 + gapMillis());
  }

  /** The tile that has an order is out of touch while another operator orders the opposite. */
  private void overruleOrder() {
    Order first = random.nextBoolean() ? orders.apply() : orders.any();
    List<String> via = List.of(order(first));
    now += random.nextLong(timeoutMillis / 8 + 1);
    long awayMillis = 4 * timeoutMillis + gapMillis();
    if (random.nextBoolean()) {
      add(0, new Action.Pause(via, Duration.ofMillis(awayMillis)));
    } else {
      add(0, new Action.Partition(via, pick.direction(), List.of()));
      add(awayMillis, new Action.Heal());
    }
    now += timeoutMillis + random.nextLong(2 * timeoutMillis);
    order(orders.against(first));
  }

  private boolean hasState() {
    return system.problem().applications().stream()
        .anyMatch(application -> application.component().equals(Optional.of(CounterNode.FACTORY)));
  }

  private long lastStepMillis() {
    return Math.max(now, steps.stream().mapToLong(step -> step.at().toMillis()).max().orElse(0));
  }

  private void atStart(Action action) {
    steps.add(new ScenarioStep(ScenarioStep.START, action));
  }

  private void cut() {
    List<Link> links = pick.some(system.problem().platform().links(), 4);
    add(0, new Action.Cut(links));
    if (random.nextBoolean()) {
      add(gapMillis() + gapMillis(), new Action.Mend(links));
    }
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
}

package retile.simulator.chaos;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import retile.api.model.Application;
import retile.api.model.Grid;
import retile.api.model.SystemSpec;
import retile.api.status.Epoch;
import retile.api.status.Order;
import retile.api.status.TileStatus;
import retile.scenario.Scenario;
import retile.simulator.Simulation;
import retile.simulator.SimulationObserver;
import retile.simulator.virtual.VirtualCluster;
import retile.simulator.virtual.VirtualTile;

/** Random histories of faults, with an operator at work in the middle of them. */
class OperatedChaosIT {
  private static final int HISTORIES = Integer.getInteger("histories", 100);

  @Test
  void ordersAndShutdownsKeepEveryInvariant() {
    List<Integer> met = IntStream.range(0, HISTORIES).parallel().mapToObj(this::play).toList();

    assertTrue(
        met.stream().mapToInt(Integer::intValue).sum() > HISTORIES, "orders must take effect");
  }

  /** Returns how many orders were met. */
  private int play(int seed) {
    SplittableRandom random = new SplittableRandom(seed);
    SystemSpec system = RandomSystems.draw(random);
    Scenario history = RandomHistory.draw(system, random);
    Simulation simulation = new Simulation(history, seed, SimulationObserver.NONE);
    VirtualCluster cluster = simulation.cluster();
    List<String> tiles = system.problem().platform().tiles();
    Duration limit = system.timing().timeout().multipliedBy(4);
    List<Epoch> met = new ArrayList<>();
    for (int count = 0; count < 6; count++) {
      VirtualTile tile = cluster.tile(tiles.get(random.nextInt(tiles.size())));
      Order order = order(system, random);
      Runnable task =
          random.nextInt(6) == 0
              ? () -> tile.handOver(limit, done -> {})
              : () ->
                  tile.order(
                          order,
                          tile.status().flatMap(TileStatus::epoch).map(Epoch::number).orElse(0L),
                          limit)
                      .thenAccept(reply -> reply.ifPresent(met::add));
      cluster
          .eventQueue()
          .after(random.nextLong(1 + history.until().orElseThrow().toMillis()), task);
    }

    assertEquals(Optional.empty(), simulation.run().violation(), "seed " + seed);
    return met.size();
  }

  private static Order order(SystemSpec system, RandomGenerator random) {
    List<String> tiles = system.problem().platform().tiles();
    String tile = tiles.get(random.nextInt(Math.min(4, tiles.size())));
    if (random.nextBoolean()) {
      return random.nextInt(3) > 0 ? new Order.Drain(tile) : new Order.Undrain(tile);
    }
    List<Application> applications = new ArrayList<>(system.problem().applications());
    applications.removeIf(application -> random.nextInt(5) == 0);
    applications.add(
        random.nextInt(applications.size() + 1),
        Application.named("added")
            .replicas(random.nextInt(1, 3))
            .grid(new Grid(1, random.nextInt(1, 4)))
            .settings(Map.of("n", Integer.toString(random.nextInt(2))))
            .build());
    return new Order.Apply(applications);
  }
}

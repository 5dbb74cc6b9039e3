package retile.simulator.chaos;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import retile.api.model.Application;
import retile.api.model.FanSettings;
import retile.api.model.Grid;
import retile.api.model.Link;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.SystemSpec;
import retile.api.model.Timing;
import retile.fan.FanController;

/** Draws small systems: meshes, tori and graphs of 2 to 16 tiles, roomy or crowded. */
final class RandomSystems {
  private RandomSystems() {}

  static SystemSpec draw(RandomGenerator random) {
    Platform platform = platform(random);
    boolean pairs =
        platform.grid().isPresent() && platform.tiles().size() >= 8 && random.nextBoolean();
    Application controller =
        Application.named("controller")
            .replicas(random.nextInt(8) == 0 ? 2 : 3)
            .grid(new Grid(pairs ? 2 : 1, 1))
            .oriented(pairs)
            .component(FanController.FACTORY)
            .build();
    Application allocator =
        Application.named("allocator")
            .replicas(random.nextBoolean() ? 3 : random.nextInt(1, 6))
            .allocator(true)
            .build();
    Application row = Application.named("row").grid(new Grid(1, random.nextInt(1, 4))).build();
    List<Application> applications =
        random.nextInt(3) == 0
            ? List.of(allocator, controller, row)
            : List.of(controller, allocator, row);
    Timing timing = random.nextInt(4) > 0 ? Timing.DEFAULT : timing(random);
    Optional<FanSettings> fan =
        Optional.of(FanSettings.defaults("controller", FanSettings.DEFAULT_TARGET, timing));
    return new SystemSpec(Problem.of(platform, applications), timing, random.nextInt(6) > 0, fan);
  }

  private static Platform platform(RandomGenerator random) {
    Grid grid = new Grid(random.nextInt(1, 5), random.nextInt(2, 5));
    Platform.Builder builder =
        switch (random.nextInt(3)) {
          case 0 -> Platform.mesh(grid);
          case 1 -> Platform.torus(grid);
          default -> graph(random.nextInt(3, 11), random);
        };
    return builder
        .onSplit(
            random.nextInt(4) == 0 ? Platform.OnSplit.MOST_ALLOCATORS : Platform.OnSplit.LARGEST)
        .build();
  }

  /** A random tree, and some more links. */
  private static Platform.Builder graph(int size, RandomGenerator random) {
    List<String> tiles = IntStream.range(0, size).mapToObj(tile -> "t" + tile).toList();
    List<Link> links = new ArrayList<>();
    for (int tile = 1; tile < size; tile++) {
      for (int count = random.nextInt(1, 3); count > 0; count--) {
        links.add(new Link(tiles.get(random.nextInt(tile)), tiles.get(tile)));
      }
    }
    return Platform.graph(tiles, links);
  }

  private static Timing timing(RandomGenerator random) {
    Duration heartbeat = Duration.ofMillis(random.nextInt(30, 101));
    Duration timeout = heartbeat.multipliedBy(random.nextInt(2, 6));
    return new Timing(
        heartbeat,
        timeout,
        Duration.ofMillis(random.nextInt(100, 600)),
        Duration.ofMillis(random.nextInt(1500)));
  }
}

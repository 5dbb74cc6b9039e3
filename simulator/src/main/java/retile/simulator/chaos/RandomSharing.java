package retile.simulator.chaos;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import retile.api.model.Application;
import retile.api.model.Grid;
import retile.api.model.Platform;
import retile.api.model.Resources;
import retile.simulator.virtual.CounterNode;

/** Draws shared platforms, and needs that fill them so far that moves must wait for room. */
final class RandomSharing {
  private static final String CPU = "cpu";
  private static final int CPUS = 4;

  private RandomSharing() {}

  static Platform.Builder platform(RandomGenerator random) {
    List<String> tiles =
        IntStream.rangeClosed(1, random.nextInt(2, 8)).mapToObj(tile -> "pi" + tile).toList();
    Platform.Builder builder =
        random.nextInt(4) == 0
            ? Platform.mesh(new Grid(random.nextInt(1, 3), random.nextInt(2, 4)))
            : Platform.allLinked(tiles);
    Resources capacity = cpu(2 * CPUS);
    if (random.nextInt(3) == 0) {
      capacity = capacity.with(Resources.NODES, BigDecimal.valueOf(random.nextInt(2, 6)));
    }
    if (random.nextBoolean()) {
      builder.tileCapacity(builder.build().tiles().get(1), cpu(random.nextInt(2, 4 * CPUS)));
    }
    return builder.capacity(capacity);
  }

  /** Gives applications needs, and adds some more. */
  static List<Application> applications(
      List<Application> given, Platform platform, RandomGenerator random) {
    List<Application> applications = new ArrayList<>();
    for (Application application : given) {
      applications.add(
          application
              .copyNamed(application.name())
              .needs(cpu(random.nextInt(application.isAllocator() ? 2 : 5)))
              .build());
    }
    for (int number = random.nextInt(Math.min(5, platform.tiles().size())); number > 0; number--) {
      Application.Builder builder =
          Application.named("app" + number)
              .replicas(random.nextInt(1, 3))
              .grid(new Grid(1, random.nextInt(1, 3)))
              .needs(cpu(random.nextInt(1, 6)));
      switch (random.nextInt(6)) {
        case 0 -> builder.exclusive(true);
        case 1 -> builder.maxHops(0);
        case 2 -> builder.component(CounterNode.FACTORY);
        default -> {}
      }
      applications.add(random.nextInt(2, applications.size() + 1), builder.build());
    }
    return applications;
  }

  static Resources cpu(int halves) {
    return Resources.NONE.with(CPU, BigDecimal.valueOf(5L * halves, 1));
  }
}

package retile.solver.search.sharing;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import retile.api.model.Application;
import retile.api.model.Grid;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.Resources;

/** Seeded problems that ask for about all that their shared tiles have. */
final class TightProblems {
  private TightProblems() {}

  static Resources amounts(int cpu, int memory) {
    return Resources.NONE
        .with("cpu", BigDecimal.valueOf(cpu))
        .with("memory", BigDecimal.valueOf(memory));
  }

  static Platform.Builder machines(int count) {
    return Platform.allLinked(new Grid(1, count).names());
  }

  /** Returns a first plan on a switch, or for one seed in three on a mesh. The count is even. */
  static Problem of(long seed, int tiles) {
    SplittableRandom random = new SplittableRandom(seed);
    Platform.Builder platform =
        seed % 3 == 0 ? Platform.mesh(new Grid(2, tiles / 2)) : machines(tiles);
    platform
        .capacity(amounts(8, 12))
        .tileCapacity("2", amounts(8, 20))
        .zone("first", List.of("1", "3"));
    List<Application> applications =
        new ArrayList<>(
            List.of(Application.named("allocator").replicas(2).allocator(true).build()));
    for (int left = random.nextInt(5 * tiles, 9 * tiles); left > 0; ) {
      int cpu = random.nextInt(1, 5);
      int replicas = Math.max(1, random.nextInt(4));
      int nodes = random.nextInt(4) == 0 ? 2 : 1;
      applications.add(
          Application.named("app" + applications.size())
              .replicas(replicas)
              .grid(new Grid(1, nodes))
              .maxHops(random.nextInt(3))
              .spread(random.nextInt(6) == 0)
              .needs(amounts(cpu, 1 << random.nextInt(4)))
              .build());
      left -= cpu * replicas * nodes;
    }
    return Problem.of(platform.build(), applications);
  }
}

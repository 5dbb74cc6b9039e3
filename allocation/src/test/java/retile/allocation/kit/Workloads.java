package retile.allocation.kit;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import retile.api.model.Application;
import retile.api.model.Faults;
import retile.api.model.Grid;
import retile.api.model.Link;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.Resources;

/** Problems too large to enumerate, each of a kind that users bring. */
public final class Workloads {
  private static final List<Grid> SHAPES =
      List.of(new Grid(1, 1), new Grid(1, 2), new Grid(1, 3), new Grid(2, 2), new Grid(2, 3));

  private Workloads() {}

  /** Returns the paper's system before its first plan. */
  public static Problem paper() {
    List<Application> applications = core();
    applications.add(Application.named("led").grid(new Grid(1, 2)).oriented(true).build());
    return Problem.of(Platform.mesh(new Grid(4, 4)).build(), applications);
  }

  /** Returns a first plan for a square mesh, with small grids that fill this share of it. */
  public static Problem crowded(long seed, int side, double share) {
    SplittableRandom random = new SplittableRandom(seed);
    List<Application> applications = core();
    for (int nodes = 9; nodes < share * side * side; ) {
      Grid shape = SHAPES.get(random.nextInt(SHAPES.size()));
      String name = "app" + applications.size();
      applications.add(Application.named(name).grid(shape).oriented(random.nextBoolean()).build());
      nodes += shape.size();
    }
    return Problem.of(Platform.mesh(new Grid(side, side)).build(), applications);
  }

  /** Returns the problem that follows when a tile in use under this plan fails. */
  public static Problem afterFault(long seed, Problem problem, Plan plan) {
    List<String> used = plan.placement().values().stream().flatMap(List::stream).toList();
    Set<String> faulty = new LinkedHashSet<>(problem.faults().tiles());
    if (!used.isEmpty()) {
      faulty.add(used.get(new SplittableRandom(seed).nextInt(used.size())));
    }
    return problem.withPrevious(plan).withFaults(new Faults(faulty, problem.faults().links()));
  }

  /** Returns a square mesh and one connected application that is known to fit on it. */
  public static Problem planted(long seed, int side, int nodes, int maxHops) {
    SplittableRandom random = new SplittableRandom(seed);
    List<Integer> tiles = new ArrayList<>(List.of(random.nextInt(side * side)));
    List<Link> links = new ArrayList<>();
    while (tiles.size() < nodes) {
      int tile = random.nextInt(side * side);
      List<Integer> near = new ArrayList<>();
      for (int other : tiles) {
        if (Math.abs(tile / side - other / side) + Math.abs(tile % side - other % side)
            <= maxHops) {
          near.add(other);
        }
      }
      if (!tiles.contains(tile) && !near.isEmpty()) {
        for (int link = random.nextInt(3) == 0 ? 2 : 1; link > 0; link--) {
          links.add(new Link("n" + near.get(random.nextInt(near.size())), "n" + tile));
        }
        tiles.add(tile);
      }
    }
    List<String> names = tiles.stream().map(tile -> "n" + tile).toList();
    Application graph = Application.named("graph").graph(names, links).maxHops(maxHops).build();
    return Problem.of(Platform.mesh(new Grid(side, side)).build(), List.of(graph));
  }

  /** Returns a first plan for equal machines on a switch, whose cpus are needed to this share. */
  public static Problem fleet(long seed, int machines, double share) {
    SplittableRandom random = new SplittableRandom(seed);
    List<Application> applications = new ArrayList<>();
    applications.add(Application.named("allocator").replicas(3).allocator(true).build());
    for (long quarters = 0; quarters < share * machines * 16; ) {
      int cpu = 1 + random.nextInt(8);
      Application.Builder builder =
          Application.named("app" + applications.size())
              .replicas(1 + random.nextInt(3))
              .needs(cpuAndMemory(cpu / 4.0, 64 << random.nextInt(5)));
      if (random.nextInt(6) == 0) {
        builder.grid(new Grid(1, 2)).maxHops(random.nextInt(2));
      }
      Application application = builder.build();
      applications.add(application);
      quarters += (long) cpu * application.replicas() * application.nodes().size();
    }
    List<String> tiles = IntStream.rangeClosed(1, machines).mapToObj(each -> "m" + each).toList();
    return Problem.of(
        Platform.allLinked(tiles).capacity(cpuAndMemory(4, 3500)).build(), applications);
  }

  private static Resources cpuAndMemory(double cpu, int memory) {
    return Resources.NONE
        .with("cpu", BigDecimal.valueOf(cpu))
        .with("memory", BigDecimal.valueOf(memory));
  }

  private static List<Application> core() {
    return new ArrayList<>(
        List.of(
            Application.named("controller").replicas(3).grid(new Grid(2, 1)).oriented(true).build(),
            Application.named("allocator").replicas(3).allocator(true).build()));
  }
}

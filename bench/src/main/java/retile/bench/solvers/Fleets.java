package retile.bench.solvers;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import retile.api.model.Application;
import retile.api.model.Faults;
import retile.api.model.Link;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.Resources;

/** Seeded problems on machines that share a switch, of the kind in {@code fleets.jsonl}. */
final class Fleets {
  private static final int[] MACHINES = {3, 4, 4, 6, 6, 8, 8, 12};
  private static final double[] CPUS = {0.25, 0.5, 0.5, 1, 1, 1.5, 2};
  private static final int[] REPLICAS = {1, 1, 1, 1, 1, 2, 3, 3};
  private static final int MOST_SMALL_NODES = 56;
  private static final int LARGE_MACHINES = 100;
  private static final int LARGE_NODES = 1_000;
  private static final double LARGE_FULL = 0.7;
  private static final int BIG_NODES = 50;
  private final SplittableRandom random;
  private final List<Application> applications = new ArrayList<>();
  private int nodes;
  private double cpu;
  private double memory;

  private Fleets(long seed) {
    random = new SplittableRandom(seed);
    applications.add(Application.named("allocator").replicas(3).allocator(true).build());
    nodes = 3;
  }

  /**
   * Returns a first plan for 3 to 12 machines, whose applications ask for 55 to 105% of the cpu.
   */
  static Problem small(long seed) {
    Fleets fleet = new Fleets(seed);
    int machines = MACHINES[fleet.random.nextInt(MACHINES.length)];
    double wanted = 4 * machines * fleet.random.nextDouble(0.55, 1.05);
    while (fleet.cpu < wanted && fleet.nodes < MOST_SMALL_NODES) {
      fleet.addApplication(MOST_SMALL_NODES);
    }
    return fleet.on(machines, 4, 3_500, 7_500);
  }

  /**
   * Returns a first plan for 100 machines with 1,000 nodes, which take 70% of both cpu and memory.
   */
  static Problem large(long seed) {
    Fleets fleet = new Fleets(seed);
    while (fleet.nodes < LARGE_NODES) {
      fleet.addApplication(LARGE_NODES);
    }
    double memory = Math.rint(fleet.memory / LARGE_FULL / LARGE_MACHINES * 3 / 4);
    return fleet.on(
        LARGE_MACHINES,
        Math.rint(4 * fleet.cpu / LARGE_FULL / LARGE_MACHINES) / 4,
        memory,
        2 * memory);
  }

  private void addApplication(int mostNodes) {
    int size = mostNodes - nodes > 1 && random.nextInt(6) == 0 ? 2 : 1;
    int replicas = Math.min(REPLICAS[random.nextInt(REPLICAS.length)], (mostNodes - nodes) / size);
    double ownCpu = CPUS[random.nextInt(CPUS.length)];
    double ownMemory = 64 << random.nextInt(6);
    Application.Builder builder =
        Application.named("app" + applications.size())
            .replicas(replicas)
            .needs(amounts(ownCpu, ownMemory));
    if (size == 2) {
      builder.graph(List.of("x", "y"), List.of(new Link("x", "y"))).maxHops(random.nextInt(2));
    }
    applications.add(builder.build());
    nodes += size * replicas;
    cpu += size * replicas * ownCpu;
    memory += size * replicas * ownMemory;
  }

  /** A third of the machines have more memory. */
  private Problem on(int machines, double cpuOfEach, double lessMemory, double moreMemory) {
    List<String> names = new ArrayList<>();
    for (int machine = 1; machine <= machines; machine++) {
      names.add("pi" + machine);
    }
    Platform.Builder platform =
        Platform.allLinked(List.copyOf(names)).capacity(amounts(cpuOfEach, lessMemory));
    for (int count = 0; count < machines / 3; count++) {
      platform.tileCapacity(
          names.remove(random.nextInt(names.size())), amounts(cpuOfEach, moreMemory));
    }
    return Problem.of(platform.build(), applications);
  }

  private static Resources amounts(double cpu, double memory) {
    return Resources.NONE
        .with("cpu", BigDecimal.valueOf(cpu))
        .with("memory", BigDecimal.valueOf(memory));
  }

  /**
   * Returns a repair on 100 machines with 1,000 nodes, 70% full. The load is so even that the lost
   * machine's largest node fits on no other until smaller ones have left.
   */
  static Problem withEvictions(long seed) {
    Fleets fleet = new Fleets(seed);
    List<Double> cpus = new ArrayList<>();
    for (int node = fleet.nodes; node < LARGE_NODES; node++) {
      cpus.add(
          cpus.size() < BIG_NODES
              ? 1.3 + 0.1 * fleet.random.nextInt(6)
              : 0.05 * fleet.random.nextInt(1, 9));
    }
    cpus.sort(Comparator.reverseOrder());
    Map<String, List<String>> plan = new LinkedHashMap<>();
    for (int allocator = 1; allocator <= fleet.nodes; allocator++) {
      plan.put("allocator-" + allocator, List.of("pi" + allocator));
    }
    double[] loads = new double[LARGE_MACHINES];
    for (double cpu : cpus) {
      int emptiest = 0;
      for (int machine = 0; machine < loads.length; machine++) {
        emptiest = loads[machine] < loads[emptiest] ? machine : emptiest;
      }
      loads[emptiest] += cpu;
      String name = "app" + fleet.applications.size();
      fleet.applications.add(
          Application.named(name)
              .needs(amounts(Math.rint(100 * cpu) / 100, 32 << fleet.random.nextInt(4)))
              .build());
      plan.put(name, List.of("pi" + (emptiest + 1)));
    }
    Faults lost = new Faults(Set.of("pi" + fleet.random.nextInt(1, BIG_NODES + 1)), Set.of());
    return fleet.on(LARGE_MACHINES, 4, 3_500, 7_500).withPrevious(new Plan(plan)).withFaults(lost);
  }
}

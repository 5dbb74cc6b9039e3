package retile.simulator.chaos;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import retile.api.model.Application;
import retile.api.model.Grid;
import retile.api.model.Program;
import retile.api.model.Supervision;
import retile.scenario.Action;
import retile.simulator.virtual.CounterNode;
import retile.simulator.virtual.VirtualRun;

/** Draws programs and components that are fenced, stand by or wait for others, and their faults. */
final class RandomSupervision {
  /** Lease clocks that gain or lose this many thousandths differ by just under 10%. */
  private static final int MOST_DRIFT = 47;

  /** The 100 ms that fencing allows for are this long on the fastest clock. */
  private static final int LONGEST_KILL_MILLIS = 90;

  private RandomSupervision() {}

  /** Replaces the application {@code row}, and often adds one that may wait for it. */
  static List<Application> applications(List<Application> given, RandomGenerator random) {
    List<Application> applications = new ArrayList<>();
    for (Application application : given) {
      if (application.component().equals(Optional.of(CounterNode.FACTORY))
          && random.nextBoolean()) {
        applications.add(
            application
                .copyNamed(application.name())
                .supervision(supervision(application.replicas(), List.of(), random))
                .build());
      } else if (!application.name().equals(RandomSystems.ROW)) {
        applications.add(application);
      }
    }
    applications.add(random.nextInt(2), application("bus", List.of(), random));
    if (random.nextBoolean()) {
      applications.add(
          random.nextInt(3),
          application("web", random.nextInt(3) > 0 ? List.of("bus") : List.of(), random));
    }
    return applications;
  }

  /** Returns whether an application is a program, or has any key of supervision. */
  static boolean isSupervised(Application application) {
    return application.program().isPresent()
        || !application.supervision().equals(Supervision.DEFAULT);
  }

  /** Gives each tile's lease clock one of the two extremes that fencing allows. */
  static List<Action> drift(List<String> tiles, RandomGenerator random) {
    Map<Boolean, List<String>> fast =
        tiles.stream().collect(Collectors.partitioningBy(tile -> random.nextBoolean()));
    return fast.entrySet().stream()
        .filter(group -> !group.getValue().isEmpty())
        .<Action>map(
            group ->
                new Action.Drift(
                    group.getValue(), (group.getKey() ? MOST_DRIFT : -MOST_DRIFT) / 1_000.0))
        .toList();
  }

  private static Application application(String name, List<String> after, RandomGenerator random) {
    int replicas = random.nextInt(1, 4);
    Application.Builder builder =
        Application.named(name)
            .replicas(replicas)
            .grid(new Grid(1, random.nextInt(4) == 0 ? 2 : 1))
            .supervision(supervision(replicas, after, random));
    Map<String, String> settings = new TreeMap<>();
    if (random.nextInt(3) == 0) {
      settings.put(VirtualRun.START_TAKES, random.nextInt(1, 700) + "ms");
    }
    if (random.nextBoolean()) {
      settings.put(VirtualRun.KILL_TAKES, LONGEST_KILL_MILLIS + "ms");
    }
    if (random.nextInt(4) > 0) {
      builder.program(
          new Program(
              List.of(name), Map.of(), Duration.ofMillis(random.nextInt(1_500)), List.of()));
      if (random.nextBoolean()) {
        settings.put(VirtualRun.STOP_TAKES, random.nextInt(1, 1_500) + "ms");
      }
    } else {
      builder.component(name);
    }
    return builder.settings(settings).build();
  }

  private static Supervision supervision(int replicas, List<String> after, RandomGenerator random) {
    return Supervision.DEFAULT
        .withAfter(after)
        .withFenced(random.nextInt(4) > 0)
        .withStandby(replicas > 1 && random.nextInt(3) > 0)
        .withMaxFailures(random.nextInt(1, 4));
  }
}

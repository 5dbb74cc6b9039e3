package retile.cli.offline;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import retile.api.model.Application;
import retile.api.model.Faults;
import retile.api.model.Grid;
import retile.api.model.Instance;
import retile.api.model.Link;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.Resources;

/** Seeded small problems on shared tiles, with too little room for all instances. */
final class ScarceProblems {
  private final Random random;

  private ScarceProblems(long seed) {
    random = new Random(seed * 0x9E3779B97F4A7C15L);
  }

  static Problem of(long seed) {
    return new ScarceProblems(seed).problem();
  }

  private Problem problem() {
    Platform platform = platform();
    List<Application> applications = new ArrayList<>();
    for (int count = 2 + random.nextInt(3); applications.size() < count; ) {
      applications.add(application("app" + applications.size(), platform));
    }
    Map<String, List<String>> previous = new LinkedHashMap<>();
    for (Instance instance : Problem.of(platform, applications).instances()) {
      if (oneIn(3)) {
        previous.put(
            instance.name(),
            instance.application().nodes().stream().map(node -> any(platform.tiles())).toList());
      }
    }
    Set<Link> cut = oneIn(4) ? Set.copyOf(some(platform.links(), 3)) : Set.of();
    return new Problem(
        platform,
        applications,
        new Faults(Set.copyOf(some(platform.tiles(), 8)), cut),
        Set.copyOf(some(platform.tiles(), 10)),
        new Plan(previous));
  }

  private Platform platform() {
    Platform.Builder builder =
        switch (random.nextInt(5)) {
          case 0 -> Platform.mesh(new Grid(1, 3 + random.nextInt(3)));
          case 1 -> Platform.mesh(new Grid(2, 2));
          case 2 -> Platform.torus(new Grid(1, 2 + random.nextInt(3)));
          default -> Platform.allLinked(new Grid(1, 2 + random.nextInt(4)).names());
        };
    Platform bare = builder.build();
    builder.capacity(capacity());
    some(bare.tiles(), 3).forEach(tile -> builder.tileCapacity(tile, capacity()));
    builder.tileType("io", oneIn(2) ? bare.tiles() : some(bare.tiles(), 2));
    builder.linkType("fast", oneIn(2) ? List.of() : some(bare.links(), 2));
    builder.zone("west", oneIn(2) ? List.of() : some(bare.tiles(), 2));
    return builder.onSplit(any(List.of(Platform.OnSplit.values()))).build();
  }

  private Resources capacity() {
    Resources amounts = amounts(7, 2);
    return oneIn(4)
        ? amounts.with(Resources.NODES, BigDecimal.valueOf(random.nextInt(4)))
        : amounts;
  }

  private Application application(String name, Platform platform) {
    Application.Builder builder =
        Application.named(name).replicas(oneIn(2) ? 1 : 2 + random.nextInt(2));
    List<String> nodes = new Grid(1, 1 + random.nextInt(3)).names();
    if (oneIn(2)) {
      builder.grid(new Grid(1, nodes.size())).oriented(platform.grid().isPresent() && oneIn(3));
    } else {
      nodes = List.of("p", "q", "r").subList(0, nodes.size());
      List<Link> links = some(Platform.allLinked(nodes).build().links(), 2);
      builder.graph(nodes, links).linkType("fast", some(links, 4));
    }
    int hops = random.nextInt(3);
    builder.maxHops(hops).exclusive(hops > 0 && oneIn(5)).allocator(oneIn(4)).spread(oneIn(4));
    builder.needs(amounts(5, 0)).nodeType("io", some(nodes, 8));
    some(nodes, 4).forEach(node -> builder.nodeNeeds(node, amounts(6, 0)));
    return (oneIn(6) ? builder.only(some(platform.tiles(), 2)) : builder).build();
  }

  /** Returns so many halves of cpu, and hundreds of memory. */
  private Resources amounts(int choices, int least) {
    return Resources.NONE
        .with("cpu", BigDecimal.valueOf(5L * (least + random.nextInt(choices)), 1))
        .with("memory", BigDecimal.valueOf(100L * (least + random.nextInt(choices))));
  }

  private <T> List<T> some(List<T> items, int odds) {
    return items.stream().filter(item -> oneIn(odds)).toList();
  }

  private <T> T any(List<T> items) {
    return items.get(random.nextInt(items.size()));
  }

  private boolean oneIn(int odds) {
    return random.nextInt(odds) == 0;
  }
}

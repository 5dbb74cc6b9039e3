package retile.allocation.kit;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import retile.api.model.Application;
import retile.api.model.Faults;
import retile.api.model.Grid;
import retile.api.model.Instance;
import retile.api.model.Link;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.Resources;

/** Seeded problems that mix every rule and corner. The same seed gives the same problem. */
public final class RandomProblems {
  private static final List<String> TILE_TYPES = List.of("io", "gpu");
  private static final List<String> LINK_TYPES = List.of("fast", "safe");

  private static final List<String> RESOURCES = List.of("cpu", "memory", "gpu");

  private final SplittableRandom random;
  private final int maxTiles;

  private final boolean shared;

  /** For each resource of a shared platform, the thousandths that its amounts are multiples of. */
  private final Map<String, Long> units = new LinkedHashMap<>();

  private RandomProblems(long seed, int maxTiles, boolean shared) {
    this.shared = shared;
    random = new SplittableRandom(seed);
    this.maxTiles = maxTiles;
  }

  /** Returns a problem small enough for {@link Enumeration}. */
  public static Problem small(long seed) {
    return of(seed, 9);
  }

  /** Returns a problem on at most so many tiles, and at least two. */
  public static Problem of(long seed, int maxTiles) {
    RandomProblems source = new RandomProblems(seed, maxTiles, false);
    Platform platform = source.platform();
    return source.problem(platform, 1 + source.random.nextInt(platform.tiles().size() * 3 / 2));
  }

  /** Returns a problem on shared tiles that is small enough for {@link Enumeration}. */
  public static Problem smallShared(long seed) {
    return shared(seed, 5, 7);
  }

  /**
   * Returns a problem on at most so many shared tiles. Applications are added until they have a
   * random number of nodes, up to {@code nodes}; the last one may go past it.
   */
  public static Problem shared(long seed, int maxTiles, int nodes) {
    RandomProblems source = new RandomProblems(seed, maxTiles, true);
    return source.problem(source.platform(), nodes - source.random.nextInt(nodes * 2 / 3 + 1));
  }

  private Problem problem(Platform platform, int wanted) {
    List<Application> applications = new ArrayList<>();

    for (int nodes = 0; nodes < wanted; ) {
      Application application = application("app" + applications.size(), platform);
      applications.add(application);
      nodes += application.replicas() * application.nodes().size();
    }
    Problem problem = Problem.of(platform, applications);
    double cutShare = chance(0.2) ? 0.4 : chance(0.4) ? 0.1 : 0;
    return problem
        .withPrevious(chance(0.75) ? previous(problem) : Plan.EMPTY)
        .withCordoned(some(platform.tiles(), chance(0.3) ? 0.2 : 0))
        .withFaults(
            new Faults(
                some(platform.tiles(), chance(0.5) ? 0.15 : 0), some(platform.links(), cutShare)));
  }

  private Platform platform() {
    Platform.Builder builder =
        shared && chance(0.45)
            ? Platform.allLinked(names("t", tileCount()))
            : chance(0.3) ? irregular() : regular();
    Platform bare = builder.build();
    if (shared) {
      addCapacities(builder, bare.tiles());
    }
    TILE_TYPES.forEach(type -> builder.tileType(type, some(bare.tiles(), 0.6)));
    LINK_TYPES.forEach(type -> builder.linkType(type, some(bare.links(), 0.7)));
    // Zones may overlap, and need not cover the platform.
    int zones = 1 + random.nextInt(4);
    for (int zone = 0; zone < zones; zone++) {
      int from = zone * bare.tiles().size() / zones;
      int to = (zone + 1) * bare.tiles().size() / zones;
      Set<String> members = some(bare.tiles().subList(from, to), 0.85);
      members.addAll(some(bare.tiles(), 0.08));
      builder.zone("zone" + zone, members);
    }
    return builder
        .onSplit(chance(0.3) ? Platform.OnSplit.MOST_ALLOCATORS : Platform.OnSplit.LARGEST)
        .build();
  }

  private void addCapacities(Platform.Builder builder, List<String> tiles) {
    for (String resource : some(RESOURCES, 0.55)) {
      units.put(
          resource, chance(0.2) ? 99_999_999_999_989L : chance(0.3) ? 333 : Resources.ONE / 2);
    }
    Resources each = amounts(1, 3, 8);
    if (units.isEmpty() || chance(0.25)) {
      each = each.with(nodeLimit(1));
    }
    builder.capacity(each);
    for (String tile : some(tiles, chance(0.5) ? 0.35 : 0)) {
      builder.tileCapacity(tile, chance(0.3) ? nodeLimit(0) : amounts(0.6, 0, 9));
    }
  }

  private Resources nodeLimit(int least) {
    return Resources.NONE.with(Resources.NODES, BigDecimal.valueOf(random.nextInt(least, 5)));
  }

  /** Some amounts are a thousandth off a multiple, so that sums miss a capacity by very little. */
  private Resources amounts(double share, int leastUnits, int mostUnits) {
    Resources amounts = Resources.NONE;
    for (String resource : some(List.copyOf(units.keySet()), share)) {
      long thousandths = units.get(resource) * random.nextInt(leastUnits, mostUnits + 1);
      thousandths += chance(0.2) ? random.nextInt(-1, 2) : 0;
      amounts = amounts.with(resource, Resources.amount(Math.max(0, thousandths)));
    }
    return amounts;
  }

  private Platform.Builder regular() {
    int tiles = tileCount();
    int rows = 1 + random.nextInt((int) Math.sqrt(tiles) + 1);
    Grid grid = new Grid(rows, Math.max(1, tiles / rows));
    return chance(0.35) ? Platform.torus(grid) : Platform.mesh(grid);
  }

  private Platform.Builder irregular() {
    List<String> tiles = names("t", tileCount());
    List<Link> links = links(tiles, chance(0.8), 1.5 / tiles.size());
    // Positions must not follow the names.
    Collections.shuffle(tiles, new Random(random.nextLong()));
    return Platform.graph(tiles, links);
  }

  private int tileCount() {
    return 2 + Math.max(random.nextInt(maxTiles - 1), random.nextInt(maxTiles - 1));
  }

  private Application application(String name, Platform platform) {
    Application.Builder builder = Application.named(name);
    if (chance(0.3)) {
      List<String> nodes = names("n", 1 + random.nextInt(chance(0.2) && !shared ? 5 : 3));
      builder.graph(nodes, links(nodes, chance(0.7), 0.25));
    } else if (chance(shared ? 0.35 : 0.7)) {
      builder.grid(
          new Grid(1 + random.nextInt(2), 1 + random.nextInt(chance(0.3) && !shared ? 3 : 2)));
      builder.oriented(platform.grid().isPresent() && chance(0.5));
    }
    Application bare = builder.build();
    if (chance(0.25)) {
      TILE_TYPES.forEach(type -> builder.nodeType(type, some(bare.nodes(), 0.4)));
    }
    if (chance(0.25)) {
      LINK_TYPES.forEach(type -> builder.linkType(type, some(bare.links(), 0.5)));
    }
    if (chance(0.2)) {
      builder.only(some(platform.tiles(), chance(0.1) ? 0 : 0.65));
    }
    builder
        .replicas(chance(0.5) ? 1 : 2 + random.nextInt(2))
        .maxHops(chance(0.75) ? 1 : 2 + random.nextInt(2))
        .spread(chance(0.3))
        .allocator(chance(0.35));
    if (shared) {
      addNeeds(builder, bare.nodes());
    }
    return builder.build();
  }

  private void addNeeds(Application.Builder builder, List<String> nodes) {
    builder.needs(amounts(0.75, 0, 4));
    for (String node : some(nodes, chance(0.3) ? 0.5 : 0)) {
      builder.nodeNeeds(node, amounts(0.6, 0, 5));
    }
    if (chance(0.12)) {
      builder.exclusive(true);
    } else if (chance(0.3)) {
      builder.maxHops(0);
    }
  }

  /** Returns a plan that is mostly plausible, with overlaps, wrong lengths and unknown names. */
  private Plan previous(Problem problem) {
    Platform platform = problem.platform();
    Map<String, List<String>> placement = new LinkedHashMap<>();
    Set<String> taken = new HashSet<>();
    for (Instance instance : problem.instances()) {
      int nodes = instance.application().nodes().size() + (chance(0.07) ? 1 : 0);
      List<String> tiles = new ArrayList<>();
      int at = random.nextInt(platform.tiles().size());
      while (tiles.size() < nodes) {
        at = shared && chance(0.4) ? at : step(platform, at, taken);
        tiles.add(chance(0.04) ? "gone" : platform.tiles().get(at));
        taken.add(platform.tiles().get(at));
      }
      if (chance(0.85)) {
        placement.put(instance.name(), tiles);
      }
    }
    if (chance(0.1)) {
      placement.put("retired", List.of(platform.tiles().get(0)));
    }
    return new Plan(placement);
  }

  private int step(Platform platform, int from, Set<String> taken) {
    int[] free =
        Arrays.stream(platform.neighbours(from))
            .filter(next -> !taken.contains(platform.tiles().get(next)))
            .toArray();
    return free.length == 0
        ? random.nextInt(platform.tiles().size())
        : free[random.nextInt(free.length)];
  }

  private List<Link> links(List<String> ends, boolean connected, double extraShare) {
    List<Link> links = new ArrayList<>();
    for (int later = 1; later < ends.size(); later++) {
      if (connected) {
        links.add(new Link(ends.get(random.nextInt(later)), ends.get(later)));
      }
      // This may repeat the link above in the other direction.
      for (String earlier : some(ends.subList(0, later), extraShare)) {
        links.add(new Link(ends.get(later), earlier));
      }
    }
    return links;
  }

  private static List<String> names(String prefix, int count) {
    return new ArrayList<>(IntStream.range(0, count).mapToObj(index -> prefix + index).toList());
  }

  private <T> Set<T> some(List<T> items, double share) {
    Set<T> picked = new LinkedHashSet<>();
    for (T item : items) {
      if (chance(share)) {
        picked.add(item);
      }
    }
    return picked;
  }

  private boolean chance(double probability) {
    return random.nextDouble() < probability;
  }
}

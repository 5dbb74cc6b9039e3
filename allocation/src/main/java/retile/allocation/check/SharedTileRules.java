package retile.allocation.check;

import java.math.BigDecimal;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import retile.api.allocation.Rule;
import retile.api.allocation.Violation;
import retile.api.model.Application;
import retile.api.model.Instance;
import retile.api.model.Platform;
import retile.api.model.Resources;

/** Checks one plan against the two rules of shared tiles: capacity, and replicas kept apart. */
final class SharedTileRules {
  /** The nodes on one tile. */
  private static final class TileLoad {
    final Map<String, Long> used = new LinkedHashMap<>();
    final Map<String, Instance> lastUsers = new HashMap<>();
    final Map<String, Instance> firstReplicas = new HashMap<>();
    @Nullable Instance last;
    @Nullable Instance firstAllocator;
  }

  private final Platform platform;
  private final Consumer<Violation> violations;
  private final Map<Integer, TileLoad> loads = new TreeMap<>();

  SharedTileRules(Platform platform, Consumer<Violation> violations) {
    this.platform = platform;
    this.violations = violations;
  }

  /** Puts an instance's nodes on their tiles. Instances come in priority order. */
  void add(Instance instance, int[] tiles) {
    Application application = instance.application();
    for (int node = 0; node < tiles.length; node++) {
      TileLoad load = loads.computeIfAbsent(tiles[node], tile -> new TileLoad());
      Resources needs = application.needsOf(application.nodes().get(node));
      use(load, instance, Resources.NODES, Resources.ONE);
      for (String resource : needs.names()) {
        use(load, instance, resource, needs.thousandths(resource));
      }
      if (!instance.equals(load.last)) {
        checkApart(instance, load, tiles[node]);
        load.last = instance;
      }
    }
  }

  /** Reports each resource that a tile has too little of, against the last to need it. */
  void checkCapacities() {
    for (Map.Entry<Integer, TileLoad> entry : loads.entrySet()) {
      String tile = platform.tiles().get(entry.getKey());
      Resources capacity = platform.capacityOf(tile);
      for (Map.Entry<String, Long> used : entry.getValue().used.entrySet()) {
        String resource = used.getKey();
        boolean unlimited =
            resource.equals(Resources.NODES) && !capacity.names().contains(resource);
        if (!unlimited && used.getValue() > capacity.thousandths(resource)) {
          String name = Objects.requireNonNull(entry.getValue().lastUsers.get(resource)).name();
          BigDecimal needed = Resources.amount(used.getValue());
          BigDecimal there = Resources.amount(capacity.thousandths(resource));
          String excess =
              resource.equals(Resources.NODES)
                  ? "whose nodes number " + needed + " where its limit is " + there
                  : "whose nodes need " + needed + " " + resource + " where it has " + there;
          violations.accept(
              new Violation(Rule.CAPACITY, name, name + " is on tile \"" + tile + "\", " + excess));
        }
      }
    }
  }

  private void checkApart(Instance instance, TileLoad load, int tile) {
    Instance other = load.firstReplicas.putIfAbsent(instance.application().name(), instance);
    String relation = "another replica";
    if (other == null && instance.application().isAllocator()) {
      other = load.firstAllocator;
      relation = "another allocator";
      load.firstAllocator = other == null ? instance : other;
    }
    if (other != null) {
      String detail =
          "%s shares tile \"%s\" with %s, %s"
              .formatted(instance.name(), platform.tiles().get(tile), other.name(), relation);
      violations.accept(new Violation(Rule.APART, instance.name(), detail));
    }
  }

  /** A sum stops growing far above any capacity, so that it cannot overflow. */
  private static void use(TileLoad load, Instance user, String resource, long thousandths) {
    if (thousandths == 0) {
      return;
    }
    load.lastUsers.put(resource, user);
    load.used.put(
        resource, Math.min(Long.MAX_VALUE / 2, load.used.getOrDefault(resource, 0L) + thousandths));
  }
}

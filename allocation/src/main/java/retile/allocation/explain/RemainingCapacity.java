package retile.allocation.explain;

import java.math.BigDecimal;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import retile.allocation.explain.Reason.Cause;
import retile.api.model.Application;
import retile.api.model.Platform;
import retile.api.model.Resources;

/** What some placed instances leave of a shared platform. Amounts are in thousandths. */
final class RemainingCapacity {
  /** The room for nodes on a tile that has no limit. */
  static final long UNLIMITED = Long.MAX_VALUE;

  /** Why the nodes on a tile keep an application off it, whatever is free there. */
  enum TileBar {
    OCCUPIED("holds another node", Cause.EXCLUSIVE),
    REPLICA("holds another replica", Cause.APART),
    ALLOCATOR("holds another allocator", Cause.APART),
    EXCLUSIVE("holds an exclusive node", Cause.EXCLUSIVE),
    ZONE("shares a zone with another replica", Cause.PRIORITY);

    final String predicate;
    final Cause cause;

    TileBar(String predicate, Cause cause) {
      this.predicate = predicate;
      this.cause = cause;
    }
  }

  private final Platform platform;
  private final Map<String, Map<String, Long>> freeByTile = new HashMap<>();
  private final Map<String, Set<Application>> applicationsOn = new HashMap<>();
  private final Set<String> allocatorTiles = new HashSet<>();
  private final Set<String> exclusiveTiles = new HashSet<>();
  private final Map<Application, Set<String>> zonesTaken = new HashMap<>();

  /** Starts with nothing placed. */
  RemainingCapacity(Platform platform) {
    this.platform = platform;
  }

  /** Places an instance as a valid plan does. */
  void add(Application application, List<String> tiles) {
    for (int node = 0; node < tiles.size(); node++) {
      String tile = tiles.get(node);
      Map<String, Long> free = freeOn(tile);
      Resources needs = application.needsOf(application.nodes().get(node));
      free.computeIfPresent(Resources.NODES, (resource, room) -> room - Resources.ONE);
      needs
          .names()
          .forEach(resource -> free.merge(resource, -needs.thousandths(resource), Long::sum));
      applicationsOn.computeIfAbsent(tile, unused -> new HashSet<>()).add(application);
    }
    if (application.isAllocator()) {
      allocatorTiles.addAll(tiles);
    }
    if (application.isExclusive()) {
      exclusiveTiles.addAll(tiles);
    }
    if (application.isSpread()) {
      Set<String> taken = zonesTaken.computeIfAbsent(application, unused -> new HashSet<>());
      platform.zones().values().stream()
          .filter(zone -> !Collections.disjoint(zone, tiles))
          .forEach(taken::addAll);
    }
  }

  long free(String tile, String resource) {
    return freeOn(tile).getOrDefault(resource, resource.equals(Resources.NODES) ? UNLIMITED : 0);
  }

  /** Returns what keeps one more replica of an application off a tile, if anything does. */
  Optional<TileBar> bar(Application application, String tile) {
    Set<Application> there = applicationsOn.getOrDefault(tile, Set.of());
    if (application.isExclusive() && !there.isEmpty()) {
      return Optional.of(TileBar.OCCUPIED);
    }
    if (application.isAllocator() && allocatorTiles.contains(tile)) {
      return Optional.of(TileBar.ALLOCATOR);
    }
    if (there.contains(application)) {
      return Optional.of(TileBar.REPLICA);
    }
    if (exclusiveTiles.contains(tile)) {
      return Optional.of(TileBar.EXCLUSIVE);
    }
    return zonesTaken.getOrDefault(application, Set.of()).contains(tile)
        ? Optional.of(TileBar.ZONE)
        : Optional.empty();
  }

  /**
   * Returns the platform for one more instance: its capacities are what is free of some resources.
   * It has no other resource, and no zones.
   */
  Platform asPlatform(Collection<String> resources) {
    Platform.Builder copy =
        platform
            .grid()
            .map(grid -> platform.isTorus() ? Platform.torus(grid) : Platform.mesh(grid))
            .orElseGet(() -> Platform.graph(platform.tiles(), platform.links()));
    platform.tileTypes().forEach(copy::tileType);
    platform.linkTypes().forEach(copy::linkType);
    for (String tile : platform.tiles()) {
      Map<String, BigDecimal> amounts = new LinkedHashMap<>();
      for (String resource : resources) {
        if (free(tile, resource) != UNLIMITED) {
          amounts.put(resource, Resources.amount(free(tile, resource)));
        }
      }
      copy.tileCapacity(tile, Resources.of(amounts));
    }
    return copy.build();
  }

  private Map<String, Long> freeOn(String tile) {
    return freeByTile.computeIfAbsent(
        tile,
        unused -> {
          Resources capacity = platform.capacityOf(tile);
          Map<String, Long> free = new HashMap<>();
          capacity.names().forEach(resource -> free.put(resource, capacity.thousandths(resource)));
          return free;
        });
  }
}

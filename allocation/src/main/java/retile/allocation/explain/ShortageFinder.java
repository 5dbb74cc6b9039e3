package retile.allocation.explain;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import retile.allocation.explain.Reason.Cause;
import retile.allocation.explain.RemainingCapacity.TileBar;
import retile.api.model.Application;
import retile.api.model.Problem;
import retile.api.model.Resources;

/**
 * Says what one more replica of an application lacks on shared tiles, and where. What it says is
 * enough to keep the replica out while the placed instances stay where they are.
 */
final class ShortageFinder {
  /** A cause, and its clause for a person. */
  record Shortage(Cause cause, String detail) {}

  private final Problem problem;
  private final Set<String> region;
  private final Application application;
  private final RemainingCapacity remaining;
  private final @Nullable RemainingCapacity inPlan;

  /**
   * Prepares the search.
   *
   * @param remaining what the higher priorities leave
   * @param inPlan what the whole plan leaves, which is what a person sees; null if {@code
   *     remaining} is the empty platform
   */
  ShortageFinder(
      Problem problem,
      Set<String> region,
      Application application,
      RemainingCapacity remaining,
      @Nullable RemainingCapacity inPlan) {
    this.problem = problem;
    this.region = region;
    this.application = application;
    this.remaining = remaining;
    this.inPlan = inPlan;
  }

  /** Finds a shortage that sums and comparisons show. It needs no solver and no time. */
  Optional<Shortage> byCounting() {
    for (NodeDemand demand : NodeDemand.onOneTile(application)) {
      if (region.stream()
          .anyMatch(
              tile ->
                  isOpen(tile, demand.types()) && meets(tile, demand, demand.amounts().keySet()))) {
        continue;
      }
      List<String> permitted = permitted(demand.types());
      List<String> open = open(demand.types());
      if (!open.isEmpty()) {
        return Optional.of(noTileMeets(demand, open));
      }
      if (!permitted.isEmpty()) {
        String each =
            permitted.size() == 1
                ? "the one tile"
                : "each of the " + Phrases.tiles(permitted.size());
        String alone = application.isExclusive() ? "it is exclusive, and " : "";
        String subject = demand.types().isEmpty() ? "it" : "one of its nodes";
        return Optional.of(barred(alone + each + " that " + subject + " may use", permitted));
      }
    }
    return application.nodes().size() > 1 ? tooLittleInAll() : Optional.empty();
  }

  /** Finds a shortage that comes from how the nodes must be divided among the tiles. */
  Optional<Shortage> bySolving(FitProver prover) {
    List<String> open = open(Set.of());
    if (application.nodes().size() == 1 || open.isEmpty() || !prover.hasTime()) {
      return Optional.empty();
    }
    Application confined = application.copyNamed(application.name()).only(open).build();
    Predicate<List<String>> blocks =
        resources ->
            prover.hasTime()
                && prover
                    .on(remaining.asPlatform(resources))
                    .isImpossible(NodeDemand.needingOnly(confined, resources), List.of());
    if (blocks.test(List.of())) {
      List<String> closed = new ArrayList<>(permitted(Set.of()));
      closed.removeAll(new HashSet<>(open));
      String where =
          "its " + application.nodes().size() + " nodes have no place on " + Phrases.tiles(open);
      String alone = application.isExclusive() ? "it is exclusive, " : "";
      return closed.isEmpty()
          ? Optional.empty()
          : Optional.of(barred(alone + where + ", and each other tile that it may use", closed));
    }
    NodeDemand demand = NodeDemand.inAll(application);
    List<String> all = List.copyOf(demand.amounts().keySet());
    if (!prover
            .on(remaining.asPlatform(List.of()))
            .fits(NodeDemand.needingOnly(confined, List.of()), List.of())
        || !blocks.test(all)) {
      return Optional.empty();
    }
    List<String> resources = minimal(all, blocks);
    return Optional.of(
        shortOfAll(demand, resources, ", and cannot be divided to fit what is free: ", open));
  }

  private Shortage noTileMeets(NodeDemand demand, List<String> open) {
    List<String> resources =
        minimal(
            List.copyOf(demand.amounts().keySet()),
            some -> open.stream().noneMatch(tile -> meets(tile, demand, some)));
    String resource = resources.get(0);
    List<String> tiles = mostFreeFirst(open, resource);
    if (resources.size() > 1) {
      String detail =
          needs(demand, resources)
              + ", and no tile has all of that free: "
              + freeOn(tiles, resources);
      return capacity(detail, resources, tiles, open, tile -> meets(tile, demand, resources));
    }
    long most = remaining.free(tiles.get(0), resource);
    String detail =
        needs(demand, resources)
            + ", and the most that is free is "
            + Resources.amount(most)
            + ", on "
            + Phrases.tile(tiles.get(0));
    return capacity(
        detail,
        resources,
        tiles.subList(0, 1),
        open,
        tile -> remaining.free(tile, resource) > most);
  }

  private Optional<Shortage> tooLittleInAll() {
    NodeDemand demand = NodeDemand.inAll(application);
    List<String> open = open(Set.of());
    for (String resource : demand.amounts().keySet()) {
      BigDecimal total =
          open.stream()
              .map(tile -> Resources.amount(remaining.free(tile, resource)))
              .reduce(BigDecimal.ZERO, BigDecimal::add);
      // A tile with no limit counts as more than any number of nodes.
      if (!open.isEmpty() && demand.amount(resource).compareTo(total) > 0) {
        return Optional.of(
            shortOfAll(
                demand,
                List.of(resource),
                ", and all that is free is " + Phrases.number(total) + ": ",
                open));
      }
    }
    return Optional.empty();
  }

  private Shortage shortOfAll(
      NodeDemand demand, List<String> resources, String finding, List<String> open) {
    String detail =
        needs(demand, resources)
            + finding
            + freeOn(mostFreeFirst(open, resources.get(0)), resources);
    return capacity(
        detail,
        resources,
        open,
        open,
        tile -> resources.stream().anyMatch(resource -> remaining.free(tile, resource) > 0));
  }

  /**
   * Ends a clause about what is free with the notes that keep it true.
   *
   * @param counted the tiles whose amounts the clause gives
   * @param contradicts whether a tile that was left out would make the clause false
   */
  private Shortage capacity(
      String detail,
      List<String> resources,
      List<String> counted,
      List<String> open,
      Predicate<String> contradicts) {
    StringBuilder text = new StringBuilder(detail);
    Set<String> considered = new HashSet<>(open);
    // Beside higher priorities, nobody takes a faulty or cordoned tile for free.
    problem.platform().tiles().stream()
        .filter(
            tile ->
                !considered.contains(tile)
                    && (inPlan == null || isUsable(tile))
                    && contradicts.test(tile))
        .findFirst()
        .ifPresent(
            tile ->
                text.append(
                    ", of the tiles that it may use ("
                        + Phrases.tile(tile)
                        + " "
                        + whyClosed(tile)
                        + ")"));
    if (inPlan == null) {
      text.append(", even with nothing else running");
    } else if (differs(inPlan, counted, resources)) {
      text.append(", not counting lower priorities");
    }
    return new Shortage(Cause.CAPACITY, text.toString());
  }

  private boolean differs(RemainingCapacity other, List<String> tiles, List<String> resources) {
    return tiles.stream()
        .anyMatch(
            tile ->
                resources.stream()
                    .anyMatch(
                        resource -> other.free(tile, resource) != remaining.free(tile, resource)));
  }

  private Shortage barred(String subject, List<String> tiles) {
    Set<TileBar> bars = EnumSet.noneOf(TileBar.class);
    tiles.forEach(tile -> remaining.bar(application, tile).ifPresent(bars::add));
    List<Cause> causes = bars.stream().map(bar -> bar.cause).distinct().toList();
    String predicate = bars.stream().map(bar -> bar.predicate).collect(Collectors.joining(" or "));
    return new Shortage(
        causes.size() == 1 ? causes.get(0) : Cause.PRIORITY,
        subject + " " + predicate + ": " + Phrases.tiles(tiles));
  }

  private String whyClosed(String tile) {
    if (!region.contains(tile)) {
      return problem.faults().tiles().contains(tile) ? "is faulty" : "is outside the region";
    }
    if (!isUsable(tile)) {
      return "is cordoned";
    }
    if (!isPermitted(tile, Set.of())) {
      return "is not in its only list";
    }
    return remaining.bar(application, tile).map(bar -> bar.predicate).orElse("lacks a type");
  }

  private String freeOn(List<String> tiles, List<String> resources) {
    return Phrases.listed(
        tiles.stream()
            .map(
                tile ->
                    Phrases.tile(tile)
                        + " has "
                        + resources.stream()
                            .map(resource -> freeOn(tile, resource))
                            .collect(Collectors.joining(" with ")))
            .toList());
  }

  private String freeOn(String tile, String resource) {
    long free = remaining.free(tile, resource);
    return free == RemainingCapacity.UNLIMITED
        ? "no limit on nodes"
        : Phrases.amountOf(resource, Resources.amount(free));
  }

  private List<String> mostFreeFirst(List<String> tiles, String resource) {
    return tiles.stream()
        .sorted(Comparator.comparingLong(tile -> -remaining.free(tile, resource)))
        .toList();
  }

  private boolean meets(String tile, NodeDemand demand, Collection<String> resources) {
    return resources.stream()
        .noneMatch(resource -> demand.exceeds(resource, remaining.free(tile, resource)));
  }

  private List<String> permitted(Set<String> types) {
    return region.stream().filter(tile -> isPermitted(tile, types)).toList();
  }

  private List<String> open(Set<String> types) {
    return region.stream().filter(tile -> isOpen(tile, types)).toList();
  }

  private boolean isOpen(String tile, Set<String> types) {
    return isPermitted(tile, types) && remaining.bar(application, tile).isEmpty();
  }

  private boolean isPermitted(String tile, Set<String> types) {
    return isUsable(tile)
        && application.only().map(only -> only.contains(tile)).orElse(true)
        && types.stream()
            .allMatch(
                type -> problem.platform().tileTypes().getOrDefault(type, Set.of()).contains(tile));
  }

  private boolean isUsable(String tile) {
    return region.contains(tile) && !problem.cordoned().contains(tile);
  }

  private static String needs(NodeDemand demand, List<String> resources) {
    return demand.subject()
        + " "
        + resources.stream()
            .map(resource -> Phrases.amountOf(resource, demand.amount(resource)))
            .collect(Collectors.joining(" and "));
  }

  /** Returns the first resource that blocks alone, or else some that block with none to spare. */
  private static List<String> minimal(List<String> resources, Predicate<List<String>> blocks) {
    for (String resource : resources) {
      if (blocks.test(List.of(resource))) {
        return List.of(resource);
      }
    }
    List<String> needed = resources;
    for (String spare : resources) {
      List<String> rest = needed.stream().filter(resource -> !resource.equals(spare)).toList();
      if (rest.size() > 1 && blocks.test(rest)) {
        needed = rest;
      }
    }
    return needed;
  }
}

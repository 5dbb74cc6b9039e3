package retile.allocation.check;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import retile.api.allocation.Score;
import retile.api.allocation.Verdict;
import retile.api.allocation.Violation;
import retile.api.model.Application;
import retile.api.model.Instance;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;

/** Checks and ranks the plans of one problem. Not thread-safe. */
public final class Checker {
  private final Problem problem;
  private final Platform platform;
  private final LiveGraph live;
  private final boolean[] inRegion;
  private final long[] distances;
  private final Map<String, TypedGraph> liveByType = new HashMap<>();
  private final Map<String, List<String>> zonesByTile = new HashMap<>();

  /** Finds the problem's region. */
  public Checker(Problem problem) {
    this.problem = problem;
    platform = problem.platform();
    live = LiveGraph.of(platform, problem.faults());
    inRegion = new boolean[platform.tiles().size()];
    distances = new long[inRegion.length];
    for (int tile : chooseArea()) {
      inRegion[tile] = true;
    }
  }

  /** Returns the tiles of the area in use, by position. */
  public Set<String> region() {
    Set<String> names = new LinkedHashSet<>();
    for (int tile = 0; tile < inRegion.length; tile++) {
      if (inRegion[tile]) {
        names.add(platform.tiles().get(tile));
      }
    }
    return Collections.unmodifiableSet(names);
  }

  /** Checks a plan against every rule. */
  public Verdict check(Plan plan) {
    List<Violation> violations = new ViolationFinder(this, problem).violationsOf(plan);
    return violations.isEmpty() ? new Verdict.Valid(score(plan)) : new Verdict.Invalid(violations);
  }

  /** Compares two valid plans; the better is the smaller. */
  public int compare(Plan first, Plan second) {
    List<Instance> instances = problem.instances();
    for (Instance instance : instances) {
      boolean firstDrops = first.tilesOf(instance.name()).isEmpty();
      if (firstDrops != second.tilesOf(instance.name()).isEmpty()) {
        return firstDrops ? 1 : -1;
      }
    }
    int order = Integer.compare(moves(first), moves(second));
    if (order == 0) {
      order = Long.signum(distanceBeyond(first, second));
    }
    if (order == 0 && platform.isShared()) {
      order = Long.compare(crowding(first), crowding(second));
    }
    for (int i = 0; order == 0 && i < instances.size(); i++) {
      String name = instances.get(i).name();
      order = Arrays.compare(positions(first.tilesOf(name)), positions(second.tilesOf(name)));
    }
    return order;
  }

  boolean inRegion(int tile) {
    return inRegion[tile];
  }

  /** Returns whether two different tiles are within so many live links, of one type or of any. */
  boolean within(int from, int to, int maxHops, @Nullable String linkType) {
    if (linkType == null) {
      return live.within(from, to, maxHops);
    }
    return liveByType
        .computeIfAbsent(
            linkType,
            type ->
                new TypedGraph(platform, live, platform.linkTypes().getOrDefault(type, Set.of())))
        .within(from, to, maxHops);
  }

  List<String> zonesOf(String tile) {
    if (zonesByTile.isEmpty()) {
      for (Map.Entry<String, Set<String>> zone : platform.zones().entrySet()) {
        for (String member : zone.getValue()) {
          zonesByTile.computeIfAbsent(member, _name -> new ArrayList<>()).add(zone.getKey());
        }
      }
    }
    return zonesByTile.getOrDefault(tile, List.of());
  }

  int[] positions(List<String> tiles) {
    int[] positions = new int[tiles.size()];
    for (int node = 0; node < positions.length; node++) {
      positions[node] = platform.position(tiles.get(node));
    }
    return positions;
  }

  private Score score(Plan plan) {
    List<String> dropped = new ArrayList<>();
    for (Application application : problem.applications()) {
      for (Instance instance : application.instances()) {
        if (plan.tilesOf(instance.name()).isEmpty()) {
          dropped.add(instance.name());
        }
      }
    }
    return new Score(
        dropped,
        moves(plan),
        distanceBeyond(plan, Plan.EMPTY),
        platform.isShared() ? OptionalLong.of(crowding(plan)) : OptionalLong.empty());
  }

  /** Each node makes a pair with every node that was met on its tile before it. */
  private long crowding(Plan plan) {
    int[] nodesOn = new int[inRegion.length];
    long pairs = 0;
    for (List<String> tiles : plan.placement().values()) {
      for (String tile : tiles) {
        pairs += nodesOn[platform.position(tile)]++;
      }
    }
    return pairs;
  }

  private int moves(Plan plan) {
    int moves = 0;
    for (Map.Entry<String, List<String>> running : plan.placement().entrySet()) {
      List<String> tiles = running.getValue();
      List<String> before = problem.previous().tilesOf(running.getKey());
      for (int node = 0; before.size() == tiles.size() && node < tiles.size(); node++) {
        moves += before.get(node).equals(tiles.get(node)) ? 0 : 1;
      }
    }
    return moves;
  }

  /**
   * Returns one plan's distance minus another's. Tiles that hold an allocator in both cancel out,
   * and need no graph search.
   */
  private long distanceBeyond(Plan plan, Plan other) {
    int[] allocators = allocatorsOn(plan);
    int[] others = allocatorsOn(other);
    long beyond = 0;
    for (int tile = 0; tile < allocators.length; tile++) {
      if (allocators[tile] != others[tile]) {
        beyond += (allocators[tile] - (long) others[tile]) * distance(tile);
      }
    }
    return beyond;
  }

  private long distance(int tile) {
    if (distances[tile] == 0) {
      distances[tile] = live.totalHops(tile);
    }
    return distances[tile];
  }

  /** Areas are met in order of their earliest tile, so a tie stays with the first. */
  private int[] chooseArea() {
    int[] allocatorsOn = allocatorsOn(problem.previous());
    boolean bySize = platform.onSplit() == Platform.OnSplit.LARGEST;
    boolean[] seen = new boolean[inRegion.length];
    int[] chosen = {};
    long chosenRank = -1;
    for (int start = 0; start < seen.length; start++) {
      if (seen[start]) {
        continue;
      }
      int[] area = live.connectedTo(start);
      long size = area.length;
      long allocators = 0;
      for (int tile : area) {
        seen[tile] = true;
        allocators += allocatorsOn[tile];
      }
      long rank =
          bySize ? (size << Integer.SIZE) + allocators : (allocators << Integer.SIZE) + size;
      if ((size >= 2 || isAreaAlone(start)) && rank > chosenRank) {
        chosen = area;
        chosenRank = rank;
      }
    }
    return chosen;
  }

  private boolean isAreaAlone(int tile) {
    String name = platform.tiles().get(tile);
    return platform.isShared()
        && !problem.faults().tiles().contains(name)
        && !problem.cordoned().contains(name);
  }

  /** Counts, for each tile, the allocators whose first node a plan has there. */
  private int[] allocatorsOn(Plan plan) {
    int[] allocatorsOn = new int[inRegion.length];
    for (Application application : problem.applications()) {
      if (!application.isAllocator()) {
        continue;
      }
      for (Instance instance : application.instances()) {
        List<String> tiles = plan.tilesOf(instance.name());
        int first =
            tiles.size() == application.nodes().size() ? platform.position(tiles.get(0)) : -1;
        if (first >= 0) {
          allocatorsOn[first]++;
        }
      }
    }
    return allocatorsOn;
  }
}

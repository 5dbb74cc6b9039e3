package retile.allocation.balance;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import retile.allocation.PlanAllocation;
import retile.allocation.check.Checker;
import retile.api.allocation.Score;
import retile.api.allocation.Verdict;
import retile.api.model.Instance;
import retile.api.model.Plan;
import retile.api.model.Problem;
import retile.api.solver.Budget;
import retile.api.solver.Solver;

/**
 * Lowers a plan's crowding with few moves. Each step keeps every rule, runs the same instances, and
 * leaves the allocators no further from the tiles. It is a local search, and what it tries depends
 * only on the plan, so it finds nothing to improve in its own result.
 */
public final class Rebalancer {
  private static final Duration INSTANCE_SOLVE_LIMIT = Duration.ofSeconds(2);

  private record PlacedNode(Instance instance, int index) {
    String tileIn(Plan plan) {
      return plan.tilesOf(instance.name()).get(index);
    }
  }

  /** A plan in which a tile has one node fewer than it had. */
  private record Vacancy(String tile, Plan plan) {}

  private final Problem problem;
  private final Solver solver;
  private final Checker checker;
  private final List<String> tiles;

  /** Those that are least missed during a move come first. */
  private final List<Instance> instances;

  private Rebalancer(Problem problem, Solver solver) {
    this.problem = problem;
    this.solver = solver;
    checker = new Checker(problem);
    tiles = checker.region().stream().filter(tile -> !problem.cordoned().contains(tile)).toList();
    instances = new ArrayList<>(problem.instances());
    instances.removeIf(instance -> problem.previous().tilesOf(instance.name()).isEmpty());
    Collections.reverse(instances);
    instances.sort(Comparator.comparing(instance -> instance.application().supervision().fenced()));
  }

  /**
   * Returns a problem's previous plan, evened out. It is unchanged if it breaks a rule, or the
   * platform is not shared. Replica 1 of a standby application is taken for the active one, and
   * moves only if nothing else helps.
   *
   * @param solver places the instances whose nodes can only move together
   */
  public static Plan evenOut(Problem problem, Solver solver) {
    return problem.platform().isShared()
        ? new Rebalancer(problem, solver).evenOut()
        : problem.previous();
  }

  private Plan evenOut() {
    Plan plan = problem.previous();
    if (!(checker.check(plan) instanceof Verdict.Valid start)) {
      return plan;
    }
    List<Instance> passive =
        instances.stream()
            .filter(each -> !each.application().supervision().standby() || each.replica() > 1)
            .toList();
    // Each round lowers the crowding, or keeps it with fewer moves, so the rounds end.
    while (true) {
      Optional<Plan> better = improve(plan, passive);
      if (better.isEmpty() && passive.size() < instances.size()) {
        better = improve(plan, instances);
      }
      Plan next =
          better.isPresent() ? better.get() : withFewerMoves(plan, start.score().distance());
      if (next.equals(plan)) {
        return plan;
      }
      plan = next;
    }
  }

  private Optional<Plan> improve(Plan plan, List<Instance> movable) {
    Map<String, Integer> loads = new HashMap<>();
    plan.placement()
        .values()
        .forEach(placed -> placed.forEach(tile -> loads.merge(tile, 1, Integer::sum)));
    ToIntFunction<String> load = tile -> loads.getOrDefault(tile, 0);
    List<PlacedNode> fullestFirst =
        nodesOf(movable)
            .sorted(Comparator.comparingInt(node -> -load.applyAsInt(node.tileIn(plan))))
            .toList();
    int most = fullestFirst.isEmpty() ? 0 : load.applyAsInt(fullestFirst.get(0).tileIn(plan));
    List<String> light =
        tiles.stream()
            .filter(tile -> load.applyAsInt(tile) + 2 <= most)
            .sorted(Comparator.comparingInt(load))
            .toList();
    Score score = ((Verdict.Valid) checker.check(plan)).score();
    Set<String> searched = new HashSet<>();
    return firstOf(
            light,
            tile -> fill(new Vacancy(tile, plan), fullestFirst, load, searched, score.distance()))
        .or(
            () ->
                light.isEmpty()
                    ? Optional.empty()
                    : firstOf(
                        fullestFirst.stream()
                            .map(PlacedNode::instance)
                            .distinct()
                            .filter(each -> !each.application().links().isEmpty())
                            .toList(),
                        instance -> placeAnew(instance, plan, score)));
  }

  /**
   * Searches breadth first for the shortest chain of moves that ends on a light tile, and begins on
   * one with at least two nodes more. The tiles in between keep their number. One that a lighter
   * tile has {@code searched} in vain is passed over.
   */
  private Optional<Plan> fill(
      Vacancy light,
      List<PlacedNode> nodes,
      ToIntFunction<String> load,
      Set<String> searched,
      long distance) {
    Queue<Vacancy> open = new ArrayDeque<>();
    if (searched.add(light.tile())) {
      open.add(light);
    }
    for (Vacancy vacancy = open.poll(); vacancy != null; vacancy = open.poll()) {
      for (PlacedNode node : nodes) {
        String from = node.tileIn(vacancy.plan());
        if (searched.contains(from)) {
          continue;
        }
        Plan moved = moved(vacancy.plan(), node, vacancy.tile());
        if (crowding(moved, distance) == Long.MAX_VALUE) {
          continue;
        }
        if (load.applyAsInt(from) >= load.applyAsInt(light.tile()) + 2) {
          return Optional.of(moved);
        }
        searched.add(from);
        open.add(new Vacancy(from, moved));
      }
    }
    return Optional.empty();
  }

  /**
   * An instance that the previous plan lacks costs no moves, so the solver puts it where it crowds
   * least.
   */
  private Optional<Plan> placeAnew(Instance instance, Plan plan, Score score) {
    Map<String, List<String>> others = new LinkedHashMap<>(plan.placement());
    others.remove(instance.name());
    List<String> found =
        new PlanAllocation()
            .solve(problem.withPrevious(new Plan(others)), solver, Budget.of(INSTANCE_SOLVE_LIMIT))
            .plan()
            .tilesOf(instance.name());
    return Optional.of(found)
        .filter(placed -> !placed.isEmpty())
        .map(placed -> placed(plan, instance, placed))
        .filter(next -> crowding(next, score.distance()) < score.crowding().orElseThrow());
  }

  /** Takes back a move that later ones have made needless, if there is one. */
  private Plan withFewerMoves(Plan plan, long distance) {
    Plan before = problem.previous();
    List<PlacedNode> away =
        nodesOf(instances).filter(node -> !node.tileIn(plan).equals(node.tileIn(before))).toList();
    long crowding = crowding(plan, distance);
    for (PlacedNode node : away) {
      Plan back = moved(plan, node, node.tileIn(before));
      List<Plan> candidates =
          new ArrayList<>(
              List.of(back, placed(plan, node.instance(), before.tilesOf(node.instance().name()))));
      away.stream()
          .filter(other -> other.tileIn(plan).equals(node.tileIn(before)))
          .forEach(other -> candidates.add(moved(back, other, node.tileIn(plan))));
      for (Plan candidate : candidates) {
        if (crowding(candidate, distance) <= crowding) {
          return candidate;
        }
      }
    }
    return plan;
  }

  /** Returns the largest number for a plan that breaks a rule or exceeds a distance. */
  private long crowding(Plan plan, long distance) {
    return checker.check(plan) instanceof Verdict.Valid valid
            && valid.score().distance() <= distance
        ? valid.score().crowding().orElseThrow()
        : Long.MAX_VALUE;
  }

  private static <T> Optional<Plan> firstOf(List<T> choices, Function<T, Optional<Plan>> attempt) {
    return choices.stream().map(attempt).flatMap(Optional::stream).findFirst();
  }

  private static Stream<PlacedNode> nodesOf(List<Instance> some) {
    return some.stream()
        .flatMap(
            instance ->
                IntStream.range(0, instance.application().nodes().size())
                    .mapToObj(index -> new PlacedNode(instance, index)));
  }

  private static Plan moved(Plan plan, PlacedNode node, String tile) {
    List<String> placed = new ArrayList<>(plan.tilesOf(node.instance().name()));
    placed.set(node.index(), tile);
    return placed(plan, node.instance(), placed);
  }

  private static Plan placed(Plan plan, Instance instance, List<String> where) {
    Map<String, List<String>> placement = new LinkedHashMap<>(plan.placement());
    placement.put(instance.name(), where);
    return new Plan(placement);
  }
}

package retile.solver.search.sharing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static retile.solver.search.sharing.TightProblems.amounts;
import static retile.solver.search.sharing.TightProblems.machines;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import retile.allocation.PlanAllocation;
import retile.allocation.kit.CountingBudget;
import retile.allocation.kit.Workloads;
import retile.api.allocation.Result;
import retile.api.allocation.Score;
import retile.api.model.Application;
import retile.api.model.Faults;
import retile.api.model.Grid;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.sharing.SharedProblem;
import retile.api.sharing.SharingSolver;
import retile.api.solver.Budget;
import retile.api.solver.IndexedProblem;
import retile.api.solver.Solution;
import retile.api.solver.Solver;
import retile.solver.search.SearchSolver;
import retile.solver.search.core.SearchIncumbent;
import retile.solver.search.core.SearchMethod;
import retile.solver.search.core.SearchModel;
import retile.solver.search.core.SearchStepCounter;

class BinOptimiserTest {
  /** The search with only one of its methods. */
  private record OneMethodSolver(SearchMethod method) implements SharingSolver {
    @Override
    public String name() {
      return method.name();
    }

    @Override
    public Solution solve(IndexedProblem problem, Budget budget, Consumer<Solution> progress) {
      throw new UnsupportedOperationException();
    }

    @Override
    public Solution solveShared(SharedProblem problem, Budget budget, Consumer<Solution> progress) {
      SearchModel model = new SearchModel(problem, new SearchStepCounter(budget), method);
      SearchIncumbent best = new SearchIncumbent(model, progress);
      BinOptimiser.optimise(problem, model, best);
      return best.solution(true);
    }
  }

  private final PlanAllocation allocation = new PlanAllocation();

  @Test
  void theRelaxationAndThePlainSearchAgreeOnFirstPlansAndRepairs() {
    for (long seed = 0; seed < 21; seed++) {
      Problem problem = TightProblems.of(seed, 4 + 2 * (int) (seed % 2));
      for (int step = 0; step < 2; step++) {
        Plan plan = prove(problem, new OneMethodSolver(SearchMethod.EVICTION)).plan();
        assertEquals(
            plan,
            prove(problem, new OneMethodSolver(SearchMethod.RELAXATION)).plan(),
            seed + "/" + step);
        problem = Workloads.afterFault(seed, problem, plan);
      }
    }
  }

  @Test
  void provesTightRepairsOfTwelveMachines() {
    for (long seed : new long[] {1, 2, 4, 5}) {
      Problem first = TightProblems.of(seed, 12);
      assertTrue(
          prove(
                      Workloads.afterFault(seed, first, allocation.fallback(first).plan()),
                      new SearchSolver())
                  .score()
                  .moves()
              > 0);
    }
  }

  @Test
  void givesTheEarlierOfTwoHomelessReplicasTheEarlierTiles() {
    Application pair = Application.named("pair").replicas(2).grid(new Grid(1, 2)).build();
    Problem problem =
        Problem.of(machines(5).capacity(amounts(1, 1)).build(), List.of(pair))
            .withPrevious(new Plan(Map.of("pair-1", List.of("5", "5"))))
            .withFaults(new Faults(Set.of("5"), Set.of()));
    for (SearchMethod method : SearchMethod.values()) {
      assertEquals(
          Map.of("pair-1", List.of("1", "2"), "pair-2", List.of("3", "4")),
          prove(problem, new OneMethodSolver(method)).plan().placement());
    }
  }

  @Test
  void countsZonesInPlaceOfTryingTheirMachines() {
    Platform.Builder platform = machines(300).capacity(amounts(1, 1));
    List<String> names = new Grid(1, 300).names();
    for (int zone = 0; zone < 15; zone++) {
      platform.zone("rack" + zone, names.subList(20 * zone, 20 * zone + 20));
    }
    Application spread = Application.named("a").replicas(16).spread(true).build();
    assertEquals(
        List.of("a-16"),
        prove(Problem.of(platform.build(), List.of(spread)), new SearchSolver()).score().dropped());
  }

  @Test
  void spreadsAThousandNodesEvenlyAndRepairsThemWithTheFewestMoves() {
    SplittableRandom random = new SplittableRandom(1);
    List<Application> applications =
        IntStream.range(0, 500)
            .mapToObj(
                number ->
                    Application.named("a" + number)
                        .replicas(2)
                        .needs(amounts(random.nextInt(1, 14), random.nextInt(1, 14)))
                        .build())
            .toList();
    Problem problem = Problem.of(machines(100).capacity(amounts(100, 100)).build(), applications);
    Result first = allocation.solve(problem, new SearchSolver(), new CountingBudget(300));
    assertEquals(new Score(List.of(), 0, 0, OptionalLong.of(100 * 45)), first.score());
    Problem repair = Workloads.afterFault(1, problem, allocation.fallback(problem).plan());
    long lost =
        repair.previous().placement().values().stream()
            .filter(tiles -> repair.faults().tiles().containsAll(tiles))
            .count();
    Score repaired = prove(repair, new SearchSolver()).score();
    assertEquals(List.of(), repaired.dropped());
    assertEquals(lost, repaired.moves());
  }

  @Test
  void evictsOneSmallNodeToMakeRoomForALargeOne() {
    List<Application> applications = new ArrayList<>();
    Map<String, List<String>> previous = new LinkedHashMap<>();
    for (int node = 0; node <= 99 * 7; node++) {
      boolean large = node == 99 * 7;
      applications.add(Application.named("a" + node).needs(amounts(large ? 4 : 1, 0)).build());
      previous.put("a" + node, List.of(String.valueOf(1 + node / 7)));
    }
    Problem problem =
        Problem.of(machines(100).capacity(amounts(10, 0)).build(), applications)
            .withPrevious(new Plan(previous))
            .withFaults(new Faults(Set.of("100"), Set.of()));
    Result result = prove(problem, new SearchSolver());
    assertEquals(2, result.score().moves());
    // No node can move to an earlier machine unless the large one takes its place.
    assertEquals(List.of("1"), result.plan().placement().get("a7"));
    assertEquals(List.of("2"), result.plan().placement().get("a693"));
  }

  @Test
  void stopsAtTheSamePlanOnEveryRun() {
    Problem problem = TightProblems.of(7, 30);
    assertEquals(
        allocation.solve(problem, new SearchSolver(), new CountingBudget(500)).plan(),
        allocation.solve(problem, new SearchSolver(), new CountingBudget(500)).plan());
  }

  private Result prove(Problem problem, Solver solver) {
    Result result = allocation.solve(problem, solver, new CountingBudget(30_000));
    assertTrue(result.optimal());
    return result;
  }
}

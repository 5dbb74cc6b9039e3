package retile.allocation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static retile.allocation.CheckerTest.on;
import static retile.allocation.CheckerTest.plan;
import static retile.allocation.CheckerTest.without;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import retile.allocation.kit.Enumeration;
import retile.allocation.kit.RandomProblems;
import retile.allocation.kit.Workloads;
import retile.api.allocation.Allocation;
import retile.api.allocation.InvalidPlanException;
import retile.api.allocation.Result;
import retile.api.allocation.Verdict;
import retile.api.model.Application;
import retile.api.model.Grid;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.Resources;
import retile.api.solver.Budget;
import retile.api.solver.IndexedProblem;
import retile.api.solver.Solution;
import retile.api.solver.Solver;

class PlanAllocationTest {
  private static final Budget UNLIMITED = Budget.of(Duration.ofDays(1));
  private static final Platform ROW = Platform.mesh(new Grid(1, 5)).build();
  private static final Problem ONE_ALLOCATOR = on(ROW, Application.named("a").allocator(true));

  /** Reports each of some tiles for the only node, and returns the last as proven. */
  private record ScriptedSolver(List<Integer> tiles) implements Solver {
    @Override
    public String name() {
      return "scripted";
    }

    @Override
    public Solution solve(IndexedProblem problem, Budget budget, Consumer<Solution> progress) {
      tiles.forEach(tile -> progress.accept(new Solution(new int[][] {{tile}}, false)));
      return new Solution(new int[][] {{tiles.get(tiles.size() - 1)}}, true);
    }
  }

  private final Allocation allocation = new PlanAllocation();

  @Test
  void refusesASolversInvalidPlan() {
    for (int tile : new int[] {-1, 0, 5}) {
      Solver solver = new ScriptedSolver(List.of(tile));
      assertThrows(
          InvalidPlanException.class,
          () -> allocation.solve(without(ONE_ALLOCATOR, "1"), solver, UNLIMITED));
    }
  }

  @Test
  void prefersTheFallbackToAWorsePlanCalledOptimal() {
    Result result = allocation.solve(ONE_ALLOCATOR, new ScriptedSolver(List.of(4)), UNLIMITED);
    assertEquals(plan("a=1"), result.plan());
    assertFalse(result.optimal());
  }

  @Test
  void aSolverThatCannotShareTilesIsNotAskedTo() {
    Platform shared = Platform.mesh(new Grid(1, 5)).capacity(Resources.NONE).build();
    Problem problem = on(shared, Application.named("a").allocator(true));

    Result result = allocation.solve(problem, new ScriptedSolver(List.of(2)), UNLIMITED);

    assertEquals(allocation.fallback(problem).plan(), result.plan());
    assertFalse(result.optimal());
  }

  @Test
  void showsTheFallbackAndThenOnlyBetterPlans() {
    List<Long> distances = new ArrayList<>();
    Result result =
        allocation.solve(
            ONE_ALLOCATOR,
            new ScriptedSolver(List.of(1, 4, 2)),
            UNLIMITED,
            shown -> distances.add(shown.score().distance()));
    assertEquals(List.of(10L, 7L, 6L), distances);
    assertTrue(result.optimal());
  }

  @Test
  void fallbackKeepsWhatWorksAndEvictsOnlyForHigherPriorities() {
    Problem problem =
        on(
            ROW,
            Application.named("a").grid(new Grid(1, 2)),
            Application.named("b"),
            Application.named("c"));
    assertEquals(
        plan("a=4,5 b=3 c=2"),
        allocation.fallback(without(problem, "1").withPrevious(plan("a=1,2 b=3"))).plan());
    assertEquals(
        plan("a=2,3 b=4 c=5"),
        allocation.fallback(without(problem, "1").withPrevious(plan("a=1,2 b=3 c=5"))).plan());
  }

  @Test
  void fallbackIsValidAndKeepsABestPlan() {
    for (long seed = 0; seed < 1000; seed++) {
      Problem problem = RandomProblems.of(seed, 30);
      Plan plan = allocation.fallback(problem).plan();
      assertInstanceOf(Verdict.Valid.class, allocation.check(problem, plan), "seed " + seed);
    }
    for (long seed = 0; seed < 300; seed++) {
      Problem problem = RandomProblems.small(seed);
      Plan best = new Enumeration(problem).best();
      Problem settled = problem.withPrevious(best);
      if (allocation.region(settled).equals(allocation.region(problem))) {
        assertEquals(best, allocation.fallback(settled).plan(), "seed " + seed);
      }
    }
  }

  @Test
  void fallbackFillsALargePlatformAfterHopelessPatterns() {
    List<Application> applications = new ArrayList<>();
    for (int length = 41; length < 100; length += 2) {
      Grid path = new Grid(1, length);
      applications.add(
          Application.named("odd ring " + length).graph(path.names(), path.links(true)).build());
    }
    List<String> rings = applications.stream().map(Application::name).toList();
    applications.addAll(Workloads.crowded(1, 64, 0.6).applications());
    Problem problem = Problem.of(Platform.mesh(new Grid(64, 64)).build(), applications);
    assertEquals(rings, allocation.fallback(problem).score().dropped());
  }

  @Test
  void leavesTimeToCheckAVeryLargePlan() {
    Budget brief = Budget.of(Duration.ofMinutes(1));
    assertSame(brief, SolverBudget.takenFrom(brief, Workloads.crowded(1, 32, 0.6), Duration.ZERO));
    Platform vast = Platform.mesh(new Grid(300, 300)).build();
    Problem costly = on(vast, Application.named("a").allocator(true).replicas(50_000));
    assertTrue(SolverBudget.takenFrom(brief, costly, Duration.ZERO).isSpent());
    assertFalse(SolverBudget.takenFrom(UNLIMITED, costly, Duration.ZERO).isSpent());
  }
}

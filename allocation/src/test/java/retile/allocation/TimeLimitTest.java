package retile.allocation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static retile.allocation.CheckerTest.on;

import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import retile.allocation.kit.CountingBudget;
import retile.allocation.kit.Workloads;
import retile.api.allocation.Allocation;
import retile.api.allocation.Result;
import retile.api.allocation.Verdict;
import retile.api.model.Application;
import retile.api.model.Grid;
import retile.api.model.Link;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.solver.Budget;
import retile.api.solver.IndexedProblem;
import retile.api.solver.Solution;
import retile.api.solver.Solver;

/** What happens before any solver runs, on problems where that alone could outlast the limit. */
class TimeLimitTest {
  private static final Grid MESH = new Grid(64, 64);
  private static final List<String> TILES = MESH.names();

  private static final Solver CONTENT =
      new Solver() {
        @Override
        public String name() {
          return "content";
        }

        @Override
        public Solution solve(IndexedProblem problem, Budget budget, Consumer<Solution> progress) {
          return problem.fallback();
        }
      };

  private final Allocation allocation = new PlanAllocation();

  @Test
  void anOrdinaryProblemGetsItsWholeFallbackWithNoTimeAtAll() {
    for (Problem problem : List.of(Workloads.paper(), Workloads.crowded(1, 32, 0.9))) {
      CountingBudget budget = new CountingBudget(0);

      assertEquals(
          allocation.fallback(problem).plan(), allocation.solve(problem, CONTENT, budget).plan());
      assertEquals(0, budget.polls());
    }
  }

  @Test
  void walksForFarHopsStopWithTheBudget() {
    Platform platform =
        Platform.mesh(MESH)
            .tileType("top", TILES.subList(0, 1024))
            .tileType("bottom", TILES.subList(3072, 4096))
            .build();
    Problem problem =
        on(
            platform,
            Application.named("far")
                .replicas(1024)
                .grid(new Grid(1, 2))
                .nodeType("top", List.of("1"))
                .nodeType("bottom", List.of("2"))
                .maxHops(128));

    assertStopsWithTheBudget(problem.withPrevious(opposite(1024)));
  }

  @Test
  void walksForAllocatorsStopWithTheBudget() {
    assertStopsWithTheBudget(
        on(Platform.mesh(MESH).build(), Application.named("a").allocator(true).replicas(2000)));
  }

  @Test
  void cheapInstancesStillRunAfterCostlyOnesRanOutOfTime() {
    Problem problem =
        on(
            Platform.mesh(MESH).build(),
            Application.named("a").allocator(true).replicas(2000),
            Application.named("plain"));

    Plan plan = allocation.solve(problem, CONTENT, new CountingBudget(0)).plan();

    assertEquals(List.of(), plan.tilesOf("a-2000"));
    assertEquals(1, plan.tilesOf("plain").size());
  }

  @Test
  void fallbackFindsTheFewLinksOfARareType() {
    List<Link> fast = List.of(new Link("4000", "4001"), new Link("4095", "4096"));
    Problem problem =
        on(
            Platform.mesh(MESH).linkType("fast", fast).build(),
            Application.named("a")
                .replicas(2)
                .grid(new Grid(1, 2))
                .linkType("fast", List.of(new Link("1", "2"))));

    assertEquals(
        CheckerTest.plan("a-1=4000,4001 a-2=4095,4096"), allocation.fallback(problem).plan());
  }

  @Test
  void fallbackMindsTheZonesOfReplicasThatStay() {
    Platform platform =
        Platform.mesh(new Grid(1, 6))
            .zone("left", List.of("1", "2", "3"))
            .zone("right", List.of("4", "5", "6"))
            .build();
    Problem problem =
        on(
            platform,
            Application.named("a").replicas(2).spread(true),
            Application.named("b").replicas(2).spread(true));

    assertEquals(
        CheckerTest.plan("a-1=1 a-2=5 b-1=4 b-2=2"),
        allocation.fallback(problem.withPrevious(CheckerTest.plan("a-1=1 b-1=4"))).plan());
  }

  /** More polls run more instances, and none is made once one has found the budget spent. */
  private void assertStopsWithTheBudget(Problem problem) {
    assertEquals(List.of(), allocation.fallback(problem).score().dropped());
    int dropped = Integer.MAX_VALUE;
    for (int polls : new int[] {0, 10, 40}) {
      CountingBudget budget = new CountingBudget(polls);
      Result result = allocation.solve(problem, CONTENT, budget);

      assertInstanceOf(Verdict.Valid.class, allocation.check(problem, result.plan()));
      assertFalse(result.optimal());
      assertEquals(polls + 1, budget.polls());
      assertTrue(result.score().dropped().size() < dropped);
      dropped = result.score().dropped().size();
      assertTrue(dropped > 0);
    }
  }

  private static Plan opposite(int replicas) {
    StringBuilder plan = new StringBuilder();
    for (int replica = 1; replica <= replicas; replica++) {
      plan.append("far-%d=%d,%d ".formatted(replica, replica, TILES.size() + 1 - replica));
    }
    return CheckerTest.plan(plan.toString());
  }
}

package retile.cli.offline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import retile.allocation.PlanAllocation;
import retile.allocation.kit.RandomProblems;
import retile.allocation.kit.Workloads;
import retile.api.allocation.Allocation;
import retile.api.allocation.Result;
import retile.api.model.Plan;
import retile.api.model.Problem;
import retile.api.solver.Budget;
import retile.api.solver.Solver;
import retile.solver.choco.ChocoSolver;
import retile.solver.ojalgo.OjalgoSolver;
import retile.solver.search.SearchSolver;

/** On problems too large to enumerate, the three solvers are each other's reference. */
class SolversAgreeTest {
  private final Allocation allocation = new PlanAllocation();
  private final List<Solver> solvers =
      List.of(new SearchSolver(), new ChocoSolver(), new OjalgoSolver());

  @Test
  void onRandomProblemsOfUpToSixteenTiles() {
    for (long seed = 0; seed < 150; seed++) {
      assertAgreeAlongFaults(seed, RandomProblems.of(seed, 16), 2);
    }
  }

  @Test
  void onCrowdedMeshes() {
    for (long seed = 0; seed < 6; seed++) {
      assertAgreeAlongFaults(seed, Workloads.crowded(seed, 5, 0.85), 4);
    }
  }

  @Test
  void onApplicationsPlacedNodeByNode() {
    for (long seed = 0; seed < 4; seed++) {
      assertAgreeAlongFaults(seed, Workloads.planted(seed, 5, 12, 2), 2);
    }
  }

  @Test
  void onRandomProblemsOfUpToNineSharedTiles() {
    for (long seed = 0; seed < 60; seed++) {
      assertAgreeAlongFaults(seed, RandomProblems.shared(seed, 9, 16), 2);
    }
  }

  @Test
  void onFleetsThatLoseOneMachineAfterAnother() {
    for (long seed = 0; seed < 5; seed++) {
      assertAgreeAlongFaults(seed, Workloads.fleet(seed, 5, 0.7), 3);
    }
  }

  private void assertAgreeAlongFaults(long seed, Problem first, int steps) {
    Problem problem = first;
    for (int step = 0; step < steps; step++) {
      Plan agreed = null;
      for (Solver solver : solvers) {
        Result result = allocation.solve(problem, solver, Budget.of(Duration.ofMinutes(2)));
        String where = solver.name() + ", seed " + seed + ", step " + step;
        agreed = agreed == null ? result.plan() : agreed;
        assertTrue(result.optimal(), where);
        assertEquals(agreed, result.plan(), where);
      }
      problem = Workloads.afterFault(seed + step, problem, agreed);
    }
  }
}

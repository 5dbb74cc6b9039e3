package retile.tile.osgi;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import retile.allocation.PlanAllocation;
import retile.api.sharing.SharedProblem;
import retile.api.sharing.SharingSolver;
import retile.api.solver.Budget;
import retile.api.solver.IndexedProblem;
import retile.api.solver.Solution;
import retile.api.solver.Solver;
import retile.solver.search.SearchSolver;
import retile.tile.host.SolverOutcome;
import retile.tile.solve.KnownAnswerTests;

class TileChecksComponentTest {
  private static final Duration LIMIT = Duration.ofMinutes(1);

  private final TileChecksComponent checks = new TileChecksComponent(new PlanAllocation());

  @Test
  void aRightSolverPasses() {
    assertTrue(checks.passesKnownAnswerTests(new SearchSolver(), LIMIT));
  }

  @Test
  void aPoorPlanFailsOnlyIfItIsCalledOptimal() {
    assertTrue(checks.passesKnownAnswerTests(dropsEverything(false), LIMIT));
    assertFalse(checks.passesKnownAnswerTests(dropsEverything(true), LIMIT));
  }

  @Test
  void aSolverThatIsWrongOnlyOnSharedTilesFails() {
    assertFalse(
        checks.passesKnownAnswerTests(
            new SharingSolver() {
              @Override
              public String name() {
                return "half";
              }

              @Override
              public Solution solve(
                  IndexedProblem problem, Budget budget, Consumer<Solution> progress) {
                return new SearchSolver().solve(problem, budget, progress);
              }

              @Override
              public Solution solveShared(
                  SharedProblem problem, Budget budget, Consumer<Solution> progress) {
                return new Solution(new int[problem.instances().size()][0], true);
              }
            },
            LIMIT));
  }

  @Test
  void aSolverOfTheFirstReleaseIsNotAskedAboutSharedTiles() {
    assertEquals(
        new SolverOutcome.NoAnswer("it does not solve for shared tiles"),
        SolverOutcome.of(
            new PlanAllocation(),
            KnownAnswerTests.SHARED.get(0).problem(),
            dropsEverything(true),
            Budget.of(LIMIT),
            plan -> {}));
  }

  @Test
  void aMissingBundleIsNotTheNodesOwnFailure() {
    assertTrue(checks.isOwnFailure("it hangs, and is cut off"));
    assertFalse(checks.isOwnFailure("no active bundle has a component named \"led\""));
  }

  private static Solver dropsEverything(boolean proven) {
    return new Solver() {
      @Override
      public String name() {
        return "poor";
      }

      @Override
      public Solution solve(IndexedProblem problem, Budget budget, Consumer<Solution> progress) {
        return new Solution(
            new int[KnownAnswerTests.ALL.get(0).problem().instances().size()][0], proven);
      }
    };
  }
}

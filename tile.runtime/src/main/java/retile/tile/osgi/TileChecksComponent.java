package retile.tile.osgi;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import retile.api.allocation.Allocation;
import retile.api.allocation.Result;
import retile.api.deploy.TileChecks;
import retile.api.sharing.SharedProblem;
import retile.api.sharing.SharingSolver;
import retile.api.solver.Budget;
import retile.api.solver.IndexedProblem;
import retile.api.solver.Solution;
import retile.api.solver.Solver;
import retile.tile.node.NodeSupervisor;
import retile.tile.solve.KnownAnswerTests;

/** Lets a deploy hold a new bundle to the standards that a running tile has. */
@Component
public final class TileChecksComponent implements TileChecks {
  private final Allocation allocation;

  /** Takes the checker. */
  @Activate
  public TileChecksComponent(@Reference Allocation allocation) {
    this.allocation = allocation;
  }

  @Override
  public boolean passesKnownAnswerTests(Solver solver, Duration limit) {
    List<KnownAnswerTests.KnownAnswer> tests = new ArrayList<>(KnownAnswerTests.ALL);
    if (solver instanceof SharingSolver) {
      tests.addAll(KnownAnswerTests.SHARED);
    }
    for (KnownAnswerTests.KnownAnswer test : tests) {
      ClaimRecorder recorder = new ClaimRecorder(solver);
      Result result = allocation.solve(test.problem(), recorder, Budget.of(limit));
      if (recorder.claimedProof && !(result.optimal() && result.plan().equals(test.best()))) {
        return false;
      }
    }
    return true;
  }

  @Override
  public boolean isOwnFailure(String failure) {
    return NodeSupervisor.isOwnFailure(failure);
  }

  /** Sees a solver's own claim, which a result hides when the fallback is better. */
  private static final class ClaimRecorder implements SharingSolver {
    private final Solver solver;
    private boolean claimedProof;

    ClaimRecorder(Solver solver) {
      this.solver = solver;
    }

    @Override
    public String name() {
      return solver.name();
    }

    @Override
    public Solution solve(IndexedProblem problem, Budget budget, Consumer<Solution> progress) {
      return record(solver.solve(problem, budget, progress));
    }

    @Override
    public Solution solveShared(SharedProblem problem, Budget budget, Consumer<Solution> progress) {
      return record(((SharingSolver) solver).solveShared(problem, budget, progress));
    }

    private Solution record(Solution solution) {
      claimedProof = solution.isProven();
      return solution;
    }
  }
}

package retile.bench.solvers;

import com.google.ortools.Loader;
import com.google.ortools.sat.BoolVar;
import com.google.ortools.sat.CpModel;
import com.google.ortools.sat.CpSolver;
import com.google.ortools.sat.CpSolverStatus;
import com.google.ortools.sat.LinearExpr;
import com.google.ortools.sat.LinearExprBuilder;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import retile.allocation.index.ProblemIndex;
import retile.api.allocation.Score;
import retile.api.model.Problem;

/**
 * Every criterion but the last in CP-SAT. The time is the one that CP-SAT reports, without building
 * the model.
 */
final class CpSatContender implements Contender {
  /** How many instances one objective can rank by powers of two. */
  private static final int RANKS_PER_STAGE = 40;

  static {
    Loader.loadNativeLibraries();
  }

  private final boolean presolve;

  CpSatContender(boolean presolve) {
    this.presolve = presolve;
  }

  @Override
  public SolveTiming solve(Problem problem, Duration limit) {
    return new CpSatModel(new ProblemIndex(problem), limit).solve();
  }

  private final class CpSatModel {
    private final ProblemIndex problem;
    private final double limitSeconds;
    private final CpSatEncoding encoding;
    private final CpModel model;
    private final CpSolver solver = new CpSolver();
    private final List<BoolVar> dropped;
    private double seconds;

    CpSatModel(ProblemIndex problem, Duration limit) {
      this.problem = problem;
      limitSeconds = limit.toMillis() / 1e3;
      encoding = problem.isShared() ? new CpSatMachines(problem) : new CpSatFootprints(problem);
      model = encoding.model;
      dropped = encoding.dropped;
    }

    /** Most problems drop nothing, and then one solve is enough. */
    SolveTiming solve() {
      CpModel complete = model.getClone();
      dropped.forEach(instance -> complete.addEquality(instance, 0));
      CpSolverStatus status =
          encoding.mayRunAll() ? minimiseCost(complete) : CpSolverStatus.INFEASIBLE;
      if (status == CpSolverStatus.INFEASIBLE && admit()) {
        status = minimiseCost(model);
      }
      if (status != CpSolverStatus.OPTIMAL) {
        return new SolveTiming(seconds * 1e3, false, Optional.empty());
      }
      List<String> names =
          IntStream.range(0, dropped.size())
              .filter(instance -> solver.booleanValue(dropped.get(instance)))
              .mapToObj(instance -> problem.instances().get(instance).name())
              .toList();
      Score score =
          new Score(
              names,
              (int) solver.value(encoding.moves),
              solver.value(encoding.distance),
              encoding.crowding(solver));
      return new SolveTiming(seconds * 1e3, true, Optional.of(score.toString()));
    }

    private boolean admit() {
      for (int from = 0; from < dropped.size(); from += RANKS_PER_STAGE) {
        List<BoolVar> stage =
            dropped.subList(from, Math.min(dropped.size(), from + RANKS_PER_STAGE));
        LinearExprBuilder loss = LinearExpr.newBuilder();
        for (int rank = 0; rank < stage.size(); rank++) {
          loss.addTerm(stage.get(rank), 1L << (stage.size() - 1 - rank));
        }
        model.minimize(loss);
        if (run(model) != CpSolverStatus.OPTIMAL) {
          return false;
        }
        stage.forEach(instance -> model.addEquality(instance, solver.value(instance)));
      }
      return true;
    }

    private CpSolverStatus minimiseCost(CpModel target) {
      target.minimize(encoding.cost());
      return run(target);
    }

    /** With its default settings CP-SAT is several times slower here, and misses some proofs. */
    private CpSolverStatus run(CpModel target) {
      solver
          .getParameters()
          .setNumWorkers(1)
          .setLinearizationLevel(2)
          .setSymmetryLevel(0)
          .setCpModelProbingLevel(0)
          .setCpModelPresolve(presolve)
          .setMaxTimeInSeconds(Math.max(0, limitSeconds - seconds));
      CpSolverStatus status = solver.solve(target);
      seconds += solver.wallTime();
      return status;
    }
  }
}

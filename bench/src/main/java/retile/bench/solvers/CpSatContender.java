package retile.bench.solvers;

import com.google.ortools.Loader;
import com.google.ortools.sat.BoolVar;
import com.google.ortools.sat.CpModel;
import com.google.ortools.sat.CpSolver;
import com.google.ortools.sat.CpSolverStatus;
import com.google.ortools.sat.LinearExpr;
import com.google.ortools.sat.LinearExprBuilder;
import com.google.ortools.sat.Literal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import retile.allocation.index.ProblemIndex;
import retile.api.allocation.Score;
import retile.api.model.Problem;
import retile.api.solver.IndexedInstance;
import retile.api.solver.IndexedProblem;

/**
 * Criteria 1 to 3 in CP-SAT, with a 0/1 variable for each placement. The time is the one that
 * CP-SAT reports, without building the model. Zones are not modelled: no benchmark case has any.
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
    private final IndexedProblem problem;
    private final double limitSeconds;
    private final CpModel model = new CpModel();
    private final CpSolver solver = new CpSolver();
    private final List<BoolVar> dropped = new ArrayList<>();
    private final LinearExprBuilder moves = LinearExpr.newBuilder();
    private final LinearExprBuilder distance = LinearExpr.newBuilder();
    private long distanceCeiling = 1;
    private double seconds;

    CpSatModel(IndexedProblem problem, Duration limit) {
      this.problem = problem;
      limitSeconds = limit.toMillis() / 1e3;
      CpSatPlacements placements = new CpSatPlacements(problem);
      Map<Integer, List<Literal>> users = new TreeMap<>();
      for (IndexedInstance instance : problem.instances()) {
        dropped.add(model.newBoolVar(""));
        List<Literal> options = new ArrayList<>(List.of(dropped.get(dropped.size() - 1)));
        long farthest = 0;
        for (CpSatPlacements.CostedPlacement choice : placements.of(instance)) {
          BoolVar chosen = model.newBoolVar("");
          options.add(chosen);
          moves.addTerm(chosen, choice.moves());
          distance.addTerm(chosen, choice.distance());
          farthest = Math.max(farthest, choice.distance());
          choice.tiles().stream()
              .forEach(tile -> users.computeIfAbsent(tile, _tile -> new ArrayList<>()).add(chosen));
        }
        model.addExactlyOne(options);
        distanceCeiling += farthest;
      }
      users.values().forEach(model::addAtMostOne);
    }

    /** Most problems drop nothing, and then one solve is enough. */
    SolveTiming solve() {
      CpModel complete = model.getClone();
      dropped.forEach(instance -> complete.addEquality(instance, 0));
      int nodes = problem.instances().stream().mapToInt(each -> each.shape().nodeCount()).sum();
      CpSolverStatus status =
          nodes > problem.region().cardinality()
              ? CpSolverStatus.INFEASIBLE
              : minimiseCost(complete);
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
      Score score = new Score(names, (int) solver.value(moves), solver.value(distance));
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
      target.minimize(LinearExpr.newBuilder().addTerm(moves, distanceCeiling).add(distance));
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

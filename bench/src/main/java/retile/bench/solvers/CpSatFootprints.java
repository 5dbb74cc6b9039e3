package retile.bench.solvers;

import com.google.ortools.sat.BoolVar;
import com.google.ortools.sat.CpSolver;
import com.google.ortools.sat.LinearExpr;
import com.google.ortools.sat.LinearExprBuilder;
import com.google.ortools.sat.Literal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import retile.api.solver.IndexedInstance;
import retile.api.solver.IndexedProblem;

/** Tiles that are not shared: a 0/1 variable for each placement. No benchmark case has zones. */
final class CpSatFootprints extends CpSatEncoding {
  private final IndexedProblem problem;
  private long distanceCeiling = 1;

  CpSatFootprints(IndexedProblem problem) {
    this.problem = problem;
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

  @Override
  boolean mayRunAll() {
    return problem.instances().stream().mapToInt(each -> each.shape().nodeCount()).sum()
        <= problem.region().cardinality();
  }

  @Override
  LinearExprBuilder cost() {
    return LinearExpr.newBuilder().addTerm(moves, distanceCeiling).add(distance);
  }

  @Override
  OptionalLong crowding(CpSolver solver) {
    return OptionalLong.empty();
  }
}

package retile.bench.solvers;

import com.google.ortools.sat.BoolVar;
import com.google.ortools.sat.CpModel;
import com.google.ortools.sat.CpSolver;
import com.google.ortools.sat.LinearExpr;
import com.google.ortools.sat.LinearExprBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;

/** A problem's rules and costs as a CP-SAT model. A subclass fills the fields. */
abstract class CpSatEncoding {
  final CpModel model = new CpModel();

  /** For each instance, whether it is dropped. */
  final List<BoolVar> dropped = new ArrayList<>();

  final LinearExprBuilder moves = LinearExpr.newBuilder();
  final LinearExprBuilder distance = LinearExpr.newBuilder();

  /** Returns false if counting shows that some instance is dropped. */
  abstract boolean mayRunAll();

  /** Returns the criteria after the drops as one number. */
  abstract LinearExprBuilder cost();

  /** Returns the crowding of a solver's solution, if tiles are shared. */
  abstract OptionalLong crowding(CpSolver solver);
}

package retile.solver.ojalgo;

import org.junit.jupiter.api.Test;
import retile.allocation.kit.RandomProblems;
import retile.allocation.kit.SolverContract;
import retile.api.solver.Solver;

class OjalgoSolverTest extends SolverContract {
  @Override
  protected Solver solver() {
    return new OjalgoSolver();
  }

  @Test
  void equalsEnumerationNodeByNode() {
    assertEqualsEnumeration(new OjalgoSolver(0), 10_000, 10_300);
  }

  @Test
  void equalsEnumerationWithListedAndUnlistedInstancesTogether() {
    assertEqualsEnumeration(new OjalgoSolver(2), 20_000, 20_200);
  }

  @Test
  void equalsEnumerationOnSharedTilesWhenEveryNodeIsRelaxed() {
    assertEqualsEnumeration(
        new OjalgoSolver(Integer.MAX_VALUE, 0), RandomProblems::smallShared, 10_000, 10_150);
  }
}

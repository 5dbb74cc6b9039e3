package retile.solver.choco;

import java.util.Optional;
import org.chocosolver.solver.Model;
import org.chocosolver.solver.Solver;
import org.chocosolver.solver.constraints.Constraint;
import org.chocosolver.solver.exception.ContradictionException;
import org.chocosolver.solver.search.SearchState;
import org.chocosolver.solver.search.restart.GeometricalCutoff;
import org.chocosolver.solver.search.restart.Restarter;
import org.chocosolver.solver.variables.IntVar;
import retile.allocation.reduce.StepCounter;

/** Searches one Choco model many times, under constraints that hold for one search or for good. */
final class RepeatedSearch {
  private static final int FIRST_RESTART_FAILURES = 100;
  private static final double RESTART_GROWTH = 1.5;

  private final Model model;
  private final IntVar[] reported;
  private final StepCounter stepCounter;
  private boolean exhausted;

  /** Takes the variables whose values make up a solution. */
  RepeatedSearch(Model model, IntVar[] reported, StepCounter stepCounter) {
    this.model = model;
    this.reported = reported;
    this.stepCounter = stepCounter;
  }

  /** Looks for any solution, and gives up after so many failures. */
  Optional<int[]> find(long failures) {
    stepCounter.poll();
    Solver solver = model.getSolver();
    solver.addStopCriterion(() -> solver.getFailCount() > failures);
    solver.clearRestarter();
    solver.addRestarter(
        new Restarter(
            new GeometricalCutoff(FIRST_RESTART_FAILURES, RESTART_GROWTH),
            limit -> solver.getFailCount() >= limit,
            Integer.MAX_VALUE,
            false));
    int[] values = null;
    if (solver.solve()) {
      values = new int[reported.length];
      for (int variable = 0; variable < values.length; variable++) {
        values[variable] = reported[variable].getValue();
      }
    }
    exhausted = solver.getSearchState() == SearchState.TERMINATED;
    solver.reset();
    solver.removeAllStopCriteria();
    return Optional.ofNullable(values);
  }

  /** Looks for a solution in which a variable is at most {@code most}. */
  Optional<int[]> findAtMost(IntVar intVar, int most, long failures) {
    if (most < intVar.getLB()) {
      exhausted = true;
      return Optional.empty();
    }
    Constraint limit = model.arithm(intVar, "<=", most);
    model.post(limit);
    Optional<int[]> found = find(failures);
    model.unpost(limit);
    return found;
  }

  /** Returns whether the last search, if it found nothing, proved that there is no solution. */
  boolean wasExhausted() {
    return exhausted;
  }

  /** Posts for good a constraint that a known solution keeps. */
  void require(Constraint constraint) {
    constraint.post();
    propagateAtRoot();
  }

  /** What is removed outside a search stays removed, so later searches start from less. */
  void propagateAtRoot() {
    try {
      model.getSolver().propagate();
    } catch (ContradictionException contradiction) {
      throw new IllegalStateException(
          "the model refutes a plan that is known to be valid", contradiction);
    }
  }
}

package retile.tile.host;

import java.util.function.Consumer;
import retile.api.allocation.Allocation;
import retile.api.allocation.InvalidPlanException;
import retile.api.allocation.Result;
import retile.api.model.Plan;
import retile.api.model.Problem;
import retile.api.sharing.SharingSolver;
import retile.api.solver.Budget;
import retile.api.solver.Solver;

/** How a solver's job ended. */
public sealed interface SolverOutcome {
  /** The solver gave a plan, which may be wrong. */
  record Answered(Plan plan, boolean optimal, double millis) implements SolverOutcome {}

  /** The solver gave none. That says nothing about the tile. */
  record NoAnswer(String cause) implements SolverOutcome {}

  /** Runs a solver on the calling thread. An invalid plan is an answer too: it is evidence. */
  static SolverOutcome of(
      Allocation allocation,
      Problem problem,
      Solver solver,
      Budget budget,
      Consumer<Plan> progress) {
    if (problem.platform().isShared() && !(solver instanceof SharingSolver)) {
      return new NoAnswer("it does not solve for shared tiles");
    }
    try {
      Result result =
          allocation.solve(problem, solver, budget, found -> progress.accept(found.plan()));
      return new Answered(result.plan(), result.optimal(), result.millis());
    } catch (InvalidPlanException invalid) {
      return new Answered(invalid.plan(), true, 0);
    } catch (RuntimeException | LinkageError | VirtualMachineError | AssertionError thrown) {
      return new NoAnswer("it threw " + thrown);
    }
  }
}

package retile.tile.host;

import java.util.List;
import org.jspecify.annotations.Nullable;
import retile.api.model.Plan;
import retile.api.model.Problem;

/** Runs solvers off the protocol thread. The host steps the tile when a job ends. */
public interface SolverExecutor {
  /** Returns the installed solvers, first choice first. */
  List<Slot> solvers();

  /** Starts a solver, which is told to stop after {@code limitMillis}. */
  Job start(Slot solver, Problem problem, long limitMillis);

  /** One installation of a solver. A replacement of the same name has another {@code id}. */
  record Slot(String name, long id) {}

  /** One solver at work on one problem. */
  interface Job {
    /** Returns how the job ended, or null while it runs. */
    @Nullable SolverOutcome outcome();

    /** Returns the best valid plan that the solver has reported so far, if there is one. */
    default @Nullable Plan bestSoFar() {
      return null;
    }

    /** Tells the solver to stop. It may not. */
    void cancel();
  }
}

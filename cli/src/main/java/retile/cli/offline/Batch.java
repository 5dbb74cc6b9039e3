package retile.cli.offline;

import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Map;
import retile.allocation.PlanAllocation;
import retile.api.allocation.Allocation;
import retile.api.model.Problem;
import retile.api.solver.Budget;
import retile.api.solver.Solver;
import retile.file.InputException;
import retile.file.ProblemLines;
import retile.render.text.JsonOutput;

/** Answers each line of a stream with one line, whatever goes wrong with it. */
final class Batch {
  private Batch() {}

  static void run(ProblemLines lines, Solver solver, Duration limit, PrintWriter out)
      throws IOException {
    Allocation allocation = new PlanAllocation();
    // checkError flushes, and tells when nobody reads the answers any more.
    while (!out.checkError() && lines.advance()) {
      String answer;
      try {
        Problem problem = lines.problem();
        answer = JsonOutput.result(allocation.solve(problem, solver, Budget.of(limit)));
      } catch (InputException e) {
        answer = JsonOutput.of(Map.of("error", String.valueOf(e.getMessage())));
      } catch (RuntimeException | StackOverflowError | OutOfMemoryError e) {
        answer = JsonOutput.of(Map.of("error", "solver " + solver.name() + " failed: " + e));
      }
      out.print(answer + "\n");
    }
  }
}

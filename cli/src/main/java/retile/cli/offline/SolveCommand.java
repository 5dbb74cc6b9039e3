package retile.cli.offline;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import retile.allocation.PlanAllocation;
import retile.allocation.explain.DropExplainer;
import retile.allocation.explain.Reason;
import retile.api.allocation.Allocation;
import retile.api.allocation.Result;
import retile.api.model.Problem;
import retile.api.solver.Budget;
import retile.api.solver.Solver;
import retile.file.ProblemLines;
import retile.file.SystemFile;
import retile.render.svg.PlanPicture;
import retile.render.svg.PlanSvg;
import retile.render.text.ExitStatus;
import retile.render.text.JsonOutput;
import retile.render.text.PlanReport;
import retile.render.text.Progress;
import retile.solver.search.SearchSolver;

/** {@code retile solve}. */
@Command(
    name = "solve",
    description = "Find the best plan, and say what moved and why anything was dropped.",
    footer = {
      "  retile solve system.yaml",
      "  retile solve system.yaml --solver choco --time-limit 30s --json > plan.json",
      "  retile solve system.yaml --svg > plan.svg",
      "  retile solve --batch < problems.jsonl"
    })
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
public final class SolveCommand implements Callable<Integer> {
  /** Reasons come out of what the solve leaves of the time limit, and take no more than this. */
  private static final Duration MOST_FOR_REASONS = Duration.ofSeconds(2);

  private final Allocation allocation = new PlanAllocation();

  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "FILE",
      arity = "0..1",
      description = "A system file, or - for standard input.")
  private @Nullable Path file;

  @Option(
      names = "--solver",
      paramLabel = "NAME",
      defaultValue = "search",
      converter = SolverConverter.class,
      completionCandidates = SolverConverter.class,
      description = "search (the default), choco or ojalgo. All prove the same plan best.")
  private Solver solver;

  @Option(
      names = "--time-limit",
      paramLabel = "TIME",
      defaultValue = "10s",
      description = "After this, give the best valid plan so far. Default: ${DEFAULT-VALUE}.")
  private Duration limit;

  @Option(names = "--json", description = "Print the result as one line of JSON.")
  private boolean json;

  @Option(names = "--svg", description = "Print the plan as an SVG picture.")
  private boolean svg;

  @Option(
      names = "--batch",
      description = "Answer each JSON problem on standard input with one line of JSON.")
  private boolean batch;

  @Override
  public Integer call() throws IOException {
    PrintWriter out = spec.commandLine().getOut();
    if (batch == (file != null)) {
      throw new ParameterException(
          spec.commandLine(),
          batch ? "--batch reads standard input; use < FILE" : "give a FILE, or --batch");
    }
    if (svg && (json || batch)) {
      throw new ParameterException(
          spec.commandLine(), "--svg cannot go with " + (json ? "--json" : "--batch"));
    }
    if (file == null) {
      Batch.run(new ProblemLines("stdin", System.in), solver, limit, out);
      return ExitStatus.DONE;
    }
    Problem problem = SystemFile.readProblem(file, spec.commandLine().getErr()::println);
    Budget budget = Budget.of(limit);
    Result result =
        Progress.isWatched()
            ? solveWatched(problem, budget)
            : allocation.solve(problem, solver, budget);
    Budget rest = Budget.of(Collections.min(List.of(MOST_FOR_REASONS, budget.remaining())));
    List<Reason> reasons =
        DropExplainer.explain(allocation, new SearchSolver(), problem, result, rest);
    if (json) {
      Map<String, Object> fields = JsonOutput.fields(result);
      fields.put("reasons", reasons.stream().map(SolveCommand::fields).toList());
      out.println(JsonOutput.of(fields));
    } else if (svg) {
      out.print(picture(problem, result, reasons));
    } else {
      out.print(PlanReport.of(problem, result, allocation.region(problem), reasons));
    }
    return ExitStatus.DONE;
  }

  private String picture(Problem problem, Result result, List<Reason> reasons) {
    List<String> notes = new ArrayList<>();
    notes.add(
        PlanReport.score(problem, result.score())
            + (result.optimal() ? ". Proven best." : ". Not proven best."));
    reasons.forEach(reason -> notes.add("Dropped " + reason.instance() + ": " + reason.detail()));
    PlanPicture scene =
        new PlanPicture(problem, result.plan(), allocation.region(problem), Set.of(), notes);
    return new PlanSvg(problem.platform()).draw(scene);
  }

  private Result solveWatched(Problem problem, Budget budget) {
    try (Progress progress = Progress.start(spec.commandLine().getErr(), limit)) {
      return allocation.solve(
          problem, solver, budget, best -> progress.show(PlanReport.score(problem, best.score())));
    }
  }

  private static Map<String, Object> fields(Reason reason) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("instance", reason.instance());
    fields.put("cause", reason.cause().label());
    fields.put("detail", reason.detail());
    fields.put("blockers", reason.blockers());
    return fields;
  }
}

package retile.cli.operate;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import retile.allocation.PlanAllocation;
import retile.allocation.explain.DropExplainer;
import retile.allocation.explain.Reason;
import retile.api.allocation.Allocation;
import retile.api.allocation.Result;
import retile.api.allocation.Verdict;
import retile.api.model.Application;
import retile.api.model.Faults;
import retile.api.model.Instance;
import retile.api.model.Link;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.model.Renames;
import retile.api.solver.Budget;
import retile.api.status.Epoch;
import retile.file.Text;
import retile.render.text.Drawing;
import retile.render.text.EventText;
import retile.render.text.JsonOutput;
import retile.solver.search.SearchSolver;
import retile.tile.solve.ProblemWithoutHeld;

/**
 * The plan that a cluster would make after an order, worked out here and with nothing changed.
 *
 * @param from the cluster's present plan
 * @param problem what would be solved
 * @param held the instances that would still be held back
 * @param result the plan
 */
record PlanForecast(Epoch from, Problem problem, List<String> held, Result result) {
  private static final Duration SOLVE_LIMIT = Duration.ofSeconds(10);
  private static final Duration EXPLAIN_LIMIT = Duration.ofSeconds(2);

  /**
   * Solves for another platform and applications. New tiles are faulty, and a change to its
   * application releases an instance.
   */
  static PlanForecast ofApply(Platform present, Epoch now, Problem applied) {
    Platform platform = applied.platform();
    Set<String> faulty = new LinkedHashSet<>(platform.tiles());
    faulty.removeIf(tile -> present.position(tile) >= 0 && !now.faults().tiles().contains(tile));
    Set<Link> cut = new LinkedHashSet<>(now.faults().links());
    cut.removeIf(link -> !platform.has(link));
    Set<String> cordoned = new LinkedHashSet<>(now.cordoned());
    cordoned.removeIf(tile -> platform.position(tile) < 0);
    return solve(
        now,
        new Problem(
            platform,
            applied.applications(),
            new Faults(faulty, cut),
            cordoned,
            Renames.between(now.applications(), applied.applications())
                .carry(now.result().plan())));
  }

  /** Solves for each drain in turn, as the cluster would. */
  static PlanForecast ofDrains(Platform platform, Epoch now, List<String> tiles) {
    Set<String> cordoned = new LinkedHashSet<>(now.cordoned());
    PlanForecast forecast = new PlanForecast(now, now.problem(platform), now.held(), now.result());
    for (String tile : tiles) {
      if (cordoned.add(tile)) {
        forecast =
            solve(
                now,
                new Problem(
                    platform,
                    now.applications(),
                    now.faults(),
                    cordoned,
                    forecast.result().plan()));
      }
    }
    return forecast;
  }

  /** Returns the instances that one plan runs and a later one drops. */
  static List<String> newlyDropped(Epoch before, List<Application> applications, Result after) {
    Plan ran = Renames.between(before.applications(), applications).carry(before.result().plan());
    return after.score().dropped().stream().filter(ran.placement()::containsKey).toList();
  }

  /** Prints the plan with its moves and the reasons for its drops, or as JSON. */
  void print(PrintWriter out, boolean json) {
    print(out, json, Map.of());
  }

  /** Prints the plan, with further fields in its JSON. */
  void print(PrintWriter out, boolean json, Map<String, ?> more) {
    if (json) {
      Map<String, Object> fields = JsonOutput.fields(result);
      fields.put("held", held);
      fields.putAll(more);
      out.println(JsonOutput.of(fields));
      return;
    }
    Allocation allocation = new PlanAllocation();
    out.println(Drawing.of(problem, result.plan(), allocation.region(problem)));
    out.print(Moves.between(from, problem.applications(), result, held));
    for (Reason reason :
        DropExplainer.explain(
            allocation, new SearchSolver(), problem, result, Budget.of(EXPLAIN_LIMIT))) {
      String why = held.contains(reason.instance()) ? EventText.HELD_BACK : reason.detail();
      out.println(Text.printable(reason.instance() + ": " + why));
    }
    out.println(
        "A dry run from epoch "
            + from.number()
            + ": nothing was changed."
            + (result.optimal()
                ? ""
                : " The plan is not proven best, so the cluster's may differ."));
  }

  private static PlanForecast solve(Epoch now, Problem problem) {
    List<Application> unchanged =
        problem.applications().stream().filter(now.applications()::contains).toList();
    List<String> held =
        unchanged.stream()
            .flatMap(application -> application.instances().stream())
            .map(Instance::name)
            .filter(now.held()::contains)
            .toList();
    Map<String, List<String>> avoided = new HashMap<>(now.avoided());
    avoided.keySet().retainAll(unchanged.stream().map(Application::name).toList());
    PlanForecast forecast = solveWithout(held, now, problem.avoiding(avoided));
    List<String> lackingRoom =
        problem.instances().stream()
            .filter(
                instance ->
                    forecast.result().score().dropped().contains(instance.name())
                        && !held.contains(instance.name()))
            .map(instance -> instance.application().name())
            .toList();
    // An application uses the tiles that it avoids rather than be dropped.
    return avoided.keySet().removeAll(lackingRoom)
        ? solveWithout(held, now, problem.avoiding(avoided))
        : forecast;
  }

  private static PlanForecast solveWithout(List<String> held, Epoch now, Problem problem) {
    Allocation allocation = new PlanAllocation();
    Renames renames = Renames.between(now.applications(), problem.applications());
    List<String> active =
        now.active().values().stream().flatMap(name -> renames.of(name).stream()).toList();
    ProblemWithoutHeld reduced = new ProblemWithoutHeld(problem, held, active);
    Result found = allocation.solve(reduced.problem(), new SearchSolver(), Budget.of(SOLVE_LIMIT));
    Plan plan = reduced.withRealNames(found.plan());
    Verdict.Valid checked = (Verdict.Valid) allocation.check(problem, plan);
    return new PlanForecast(
        now,
        problem,
        held,
        new Result(plan, checked.score(), found.optimal(), found.solver(), found.millis()));
  }
}

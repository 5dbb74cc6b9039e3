package retile.cli.offline;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import retile.allocation.PlanAllocation;
import retile.api.allocation.Rule;
import retile.api.allocation.Verdict;
import retile.api.allocation.Violation;
import retile.api.model.Problem;
import retile.file.PlanFile;
import retile.file.SystemFile;
import retile.file.Text;
import retile.render.text.ExitStatus;
import retile.render.text.JsonOutput;
import retile.render.text.PlanReport;

/** {@code retile check}. */
@Command(
    name = "check",
    description = "Check a plan against every rule, with no solver, and score it.",
    footer = {
      "  retile check system.yaml plan.yaml",
      "  retile solve system.yaml --json | retile check system.yaml -"
    })
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
public final class CheckCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(index = "0", paramLabel = "FILE", description = "A system file.")
  private Path file;

  @Parameters(
      index = "1",
      paramLabel = "PLAN",
      description = "A result of solve --json, or a bare placement; - for standard input.")
  private Path planFile;

  @Option(names = "--json", description = "Print the verdict as one line of JSON.")
  private boolean json;

  @Override
  public Integer call() {
    Problem problem = SystemFile.readProblem(file, spec.commandLine().getErr()::println);
    Verdict verdict = new PlanAllocation().check(problem, PlanFile.read(planFile));
    spec.commandLine()
        .getOut()
        .print(json ? JsonOutput.of(fields(verdict)) + "\n" : text(problem, verdict));
    return verdict instanceof Verdict.Valid ? ExitStatus.DONE : ExitStatus.NO;
  }

  private static String text(Problem problem, Verdict verdict) {
    if (verdict instanceof Verdict.Valid valid) {
      List<String> dropped = valid.score().dropped();
      return "The plan is valid: "
          + PlanReport.score(problem, valid.score())
          + ".\n"
          + (dropped.isEmpty() ? "" : "Dropped: " + Text.list(dropped) + "\n");
    }
    List<List<String>> rows = new ArrayList<>();
    for (Violation violation : ((Verdict.Invalid) verdict).violations()) {
      Rule rule = violation.rule();
      rows.add(List.of("rule " + rule.number() + " (" + rule.label() + ")", violation.detail()));
    }
    return "The plan is invalid:\n" + Text.table("  ", rows);
  }

  private static Map<String, Object> fields(Verdict verdict) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("valid", verdict instanceof Verdict.Valid);
    if (verdict instanceof Verdict.Valid valid) {
      fields.putAll(JsonOutput.fields(valid.score()));
    } else {
      fields.put(
          "violations",
          ((Verdict.Invalid) verdict).violations().stream().map(CheckCommand::fields).toList());
    }
    return fields;
  }

  private static Map<String, Object> fields(Violation violation) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("rule", violation.rule().number());
    fields.put("name", violation.rule().label());
    fields.put("instance", violation.instance());
    fields.put("detail", violation.detail());
    return fields;
  }
}

package retile.cli.operate;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import retile.allocation.PlanAllocation;
import retile.allocation.explain.DropExplainer;
import retile.allocation.explain.Reason;
import retile.api.allocation.Allocation;
import retile.api.allocation.Result;
import retile.api.allocation.Verdict;
import retile.api.model.Application;
import retile.api.model.Instance;
import retile.api.model.Plan;
import retile.api.model.Platform;
import retile.api.model.Problem;
import retile.api.solver.Budget;
import retile.api.status.Epoch;
import retile.api.status.Order;
import retile.cluster.client.ClusterClient;
import retile.cluster.folder.ClusterFolder;
import retile.file.ApplicationsFile;
import retile.file.Documents;
import retile.file.InputException;
import retile.file.NameHints;
import retile.file.Text;
import retile.render.text.Drawing;
import retile.render.text.EventText;
import retile.render.text.JsonOutput;
import retile.solver.search.SearchSolver;
import retile.tile.solve.ProblemWithoutHeld;
import retile.tile.wire.ApplicationsSize;

/** {@code retile apply}: replaces the list of applications. */
@Command(
    name = "apply",
    description = {
      "Replace a running cluster's applications with those of a file.",
      "FILE is a changed copy of the system file, or has only 'applications'."
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  retile apply rig more.yaml --dry-run    show the moves",
      "  retile apply rig more.yaml              make them"
    })
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
public final class ApplyCommand extends OrderCommand {
  private static final Duration SOLVE_LIMIT = Duration.ofSeconds(10);

  @Parameters(
      index = "1",
      paramLabel = "FILE",
      description = "The applications, highest priority first.")
  private Path file;

  @Option(names = "--dry-run", description = "Show the moves, and change nothing.")
  private boolean dryRun;

  @Override
  void run(ClusterFolder cluster, ClusterClient connection)
      throws CommandFailedException, InterruptedException {
    List<Application> applications =
        ApplicationsFile.read(
            file, cluster.system(), warning -> err().println(Text.printable(warning)));
    // The cluster's own list is never sent, as every process has it in its folder.
    if (!applications.equals(cluster.system().problem().applications())) {
      excess(applications)
          .ifPresent(
              cause -> {
                throw new InputException(Documents.nameOf(file) + ": " + cause);
              });
    }
    if (dryRun) {
      rehearse(
          cluster.system().problem().platform(),
          applications,
          newest(survey(connection, ClusterClient.ANSWER_LIMIT)));
    } else {
      give(
          connection,
          now -> List.of(new Order.Apply(applications)),
          before -> "Applied " + Text.count(applications.size(), "application"));
    }
  }

  /** Says why a list is too large to be applied, if it is. */
  static Optional<String> excess(List<Application> applications) {
    int bytes = ApplicationsSize.of(applications);
    if (bytes <= ApplicationsSize.MOST_BYTES) {
      return Optional.empty();
    }
    Application largest =
        Collections.max(
            applications, Comparator.comparingInt(each -> ApplicationsSize.of(List.of(each))));
    return Optional.of(
        "the applications take "
            + ((bytes + 1023) >> 10)
            + " KiB, and apply can send at most "
            + (ApplicationsSize.MOST_BYTES >> 10)
            + " KiB; the largest is "
            + NameHints.quote(largest.name())
            + ". Keep long scripts and values in files");
  }

  /** A change to its application releases an instance. */
  static List<String> stillHeld(Epoch now, List<Application> next) {
    return next.stream()
        .filter(now.applications()::contains)
        .flatMap(application -> application.instances().stream())
        .map(Instance::name)
        .filter(now.held()::contains)
        .toList();
  }

  static Result solveWithout(
      List<String> held, Collection<String> active, Problem problem, Allocation allocation) {
    ProblemWithoutHeld reduced = new ProblemWithoutHeld(problem, held, active);
    Result found = allocation.solve(reduced.problem(), new SearchSolver(), Budget.of(SOLVE_LIMIT));
    Plan plan = reduced.withRealNames(found.plan());
    Verdict.Valid checked = (Verdict.Valid) allocation.check(problem, plan);
    return new Result(plan, checked.score(), found.optimal(), found.solver(), found.millis());
  }

  private void rehearse(Platform platform, List<Application> applications, Epoch now) {
    Plan before = now.result().plan();
    Map<String, List<String>> avoided = new HashMap<>(now.avoided());
    avoided
        .keySet()
        .retainAll(
            applications.stream()
                .filter(now.applications()::contains)
                .map(Application::name)
                .toList());
    Problem problem =
        new Problem(
            platform, applications, now.faults(), new LinkedHashSet<>(now.cordoned()), before);
    Allocation allocation = new PlanAllocation();
    List<String> held = stillHeld(now, applications);
    Collection<String> active = now.active().values();
    Result result = solveWithout(held, active, problem.avoiding(avoided), allocation);
    List<String> dropped = result.score().dropped();
    // An application uses the tiles that it avoids rather than be dropped.
    if (avoided
        .keySet()
        .removeAll(
            problem.instances().stream()
                .filter(
                    instance ->
                        dropped.contains(instance.name()) && !held.contains(instance.name()))
                .map(instance -> instance.application().name())
                .toList())) {
      result = solveWithout(held, active, problem.avoiding(avoided), allocation);
    }
    if (wantsJson()) {
      Map<String, Object> fields = JsonOutput.fields(result);
      fields.put("held", held);
      out().println(JsonOutput.of(fields));
      return;
    }
    out().println(Drawing.of(problem, result.plan(), allocation.region(problem)));
    out().print(Moves.between(before, result, held));
    for (Reason reason :
        DropExplainer.explain(
            allocation,
            new SearchSolver(),
            problem.avoiding(avoided),
            result,
            Budget.of(Duration.ofSeconds(2)))) {
      String why = held.contains(reason.instance()) ? EventText.HELD_BACK : reason.detail();
      out().println(Text.printable(reason.instance() + ": " + why));
    }
    out()
        .println(
            "A dry run from epoch "
                + now.number()
                + ": nothing was changed."
                + (result.optimal()
                    ? ""
                    : " The plan is not proven best, so the cluster's may differ."));
  }
}

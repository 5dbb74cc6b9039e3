package retile.cli.operate;

import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import retile.api.model.Application;
import retile.api.model.Problem;
import retile.api.model.SystemSpec;
import retile.api.status.AppliedVersion;
import retile.api.status.Epoch;
import retile.api.status.Order;
import retile.api.status.VersionHistory;
import retile.cluster.client.ClusterClient;
import retile.cluster.client.ClusterStatus;
import retile.cluster.folder.ClusterFolder;
import retile.cluster.request.VersionText;
import retile.file.InputException;
import retile.tile.wire.ApplicationsSize;

/** {@code retile rollback}: applies an earlier version of the applications again. */
@Command(
    name = "rollback",
    description = {
      "Return a running cluster to an earlier version of its applications.",
      "It is applied as a new version, one replica at a time. The platform and timing stay."
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  retile rollback rig      the last good version before the one in force",
      "  retile rollback rig 3    a version that retile versions lists"
    })
public final class RollbackCommand extends UpdateCommand {
  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "N",
      description = "The version's number. Default: the last good one before the one in force.")
  private @Nullable Integer number;

  @Option(names = "--dry-run", description = "Show the moves, and change nothing.")
  private boolean dryRun;

  @Override
  void run(ClusterFolder cluster, ClusterClient connection)
      throws CommandFailedException, InterruptedException {
    ClusterStatus survey = survey(connection, ClusterClient.ANSWER_LIMIT);
    Epoch seen = newest(survey);
    int target = number != null ? number : previous(seen.versions());
    VersionText text = VersionsCommand.fetch(connection, survey, seen, target);
    SystemSpec system = survey.system();
    List<Application> applications;
    try {
      applications = text.read("version " + target, system);
    } catch (InputException misfit) {
      throw new CommandFailedException(
          "version "
              + target
              + " does not fit the system as it is now, so nothing was changed: "
              + misfit.getMessage()
              + ". retile versions --show "
              + target
              + " prints it, to change and apply");
    }
    if (survey.configuration().revision() > 0
        && ApplicationsSize.of(survey.configuration()) + ApplicationsSize.of(applications)
            > ApplicationsSize.MOST_BYTES) {
      throw new CommandFailedException(
          "version "
              + target
              + " is too large to be sent with the changed platform; nothing was changed");
    }
    if (dryRun) {
      PlanForecast.ofApply(survey.platform(), seen, Problem.of(survey.platform(), applications))
          .print(out(), wantsJson());
      return;
    }
    give(
        connection,
        survey,
        now -> List.of(prepare(new Order.Apply(applications))),
        before -> "Returned to the applications of version " + target);
  }

  private static int previous(VersionHistory versions) throws CommandFailedException {
    return versions.all().stream()
        .filter(
            each ->
                each.outcome() == AppliedVersion.Outcome.GOOD && each.number() < versions.inForce())
        .mapToInt(AppliedVersion::number)
        .max()
        .orElseThrow(
            () ->
                new CommandFailedException(
                    "no good version is kept from before version "
                        + versions.inForce()
                        + ", which is in force; nothing was changed"));
  }
}

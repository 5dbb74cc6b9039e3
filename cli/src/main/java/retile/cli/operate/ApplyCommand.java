package retile.cli.operate;

import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import retile.api.model.Application;
import retile.cluster.client.ClusterClient;
import retile.cluster.folder.ClusterFolder;
import retile.file.ApplicationsFile;
import retile.file.Documents;
import retile.file.InputException;
import retile.file.NameHints;
import retile.file.Text;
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
public final class ApplyCommand extends UpdateCommand {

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
      PlanForecast.ofApply(
              cluster.system().problem().platform(),
              newest(survey(connection, ClusterClient.ANSWER_LIMIT)),
              applications)
          .print(out(), wantsJson());
    } else {
      give(
          connection,
          now -> List.of(order(applications, Optional.empty())),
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
}

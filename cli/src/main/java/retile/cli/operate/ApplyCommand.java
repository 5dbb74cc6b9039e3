package retile.cli.operate;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import retile.api.model.Application;
import retile.api.status.Order;
import retile.cluster.client.ClusterClient;
import retile.cluster.folder.ClusterFolder;
import retile.file.NameHints;
import retile.file.Text;
import retile.tile.wire.ApplicationsSize;

/** {@code retile apply}: changes the system of a running cluster. */
@Command(
    name = "apply",
    description = {
      "Change a running cluster's applications, machines, links or settings to those of a file.",
      "FILE is a changed copy of the system file, or has only 'applications'."
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  retile apply rig more.yaml --dry-run    show the moves",
      "  retile apply rig more.yaml              make them",
      "  retile apply rig more.yaml --host pi4=192.168.1.104"
    })
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
public final class ApplyCommand extends UpdateCommand {

  @Parameters(
      index = "1",
      paramLabel = "FILE",
      description = "The system, with its applications highest priority first.")
  private Path file;

  @Option(
      names = "--host",
      paramLabel = "NAME=HOST[:PORT]",
      description = "The address of a tile or device that is new, or that moves. May be repeated.")
  private List<String> hosts = new ArrayList<>();

  @Option(
      names = "--dry-run",
      description = "Show the difference and the moves, and change nothing.")
  private boolean dryRun;

  @Override
  void run(ClusterFolder cluster, ClusterClient connection)
      throws CommandFailedException, InterruptedException {
    ApplySteps steps = new ApplySteps(file, hosts, connection, err());
    if (dryRun) {
      steps.forecast(out(), wantsJson());
      return;
    }
    PrintWriter prose = wantsJson() ? err() : out();
    steps.prepare(prose);
    Order.Apply order = prepare(steps.change().order());
    try {
      give(
          connection,
          steps.survey(),
          now -> List.of(order),
          before ->
              "Applied "
                  + Text.count(order.applications().size(), "application")
                  + order
                      .configuration()
                      .map(next -> " and revision " + next.revision() + " of the system")
                      .orElse(""));
    } finally {
      // A changed platform stays, even if the applications are taken back.
      if (isApplied()) {
        steps.explainRest(prose);
      }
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

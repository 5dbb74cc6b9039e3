package retile.cli.operate;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import retile.api.status.Epoch;
import retile.cli.operate.ClusterCommand.CommandFailedException;
import retile.cluster.client.ClusterClient;
import retile.cluster.client.ClusterStatus;
import retile.cluster.client.ClusterStopper;
import retile.cluster.folder.ClusterFolder;
import retile.cluster.request.ClusterStopRequest;
import retile.file.Text;
import retile.render.text.JsonOutput;

/** {@code retile stop}: ends every process, so that the cluster can resume as it was. */
@Command(
    name = "stop",
    description = {
      "Stop the whole cluster with no replanning, so that its members do not shrink.",
      "Returns once the processes have ended. The exit status is 1 if one cannot be reached."
    },
    footerHeading = "%nExamples:%n",
    footer = {"  retile stop rig"})
public final class StopCommand extends ClusterCommand {
  @Option(names = "--json", description = "Write one JSON object.")
  private boolean json;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      description =
          "How long to wait for a silent process, and for the plan that records the stop. Default: 5s.")
  private Duration limit = Duration.ofSeconds(5);

  @Override
  void run(ClusterFolder cluster, ClusterClient connection)
      throws CommandFailedException, InterruptedException {
    ClusterStatus survey = survey(connection, ClusterClient.ANSWER_LIMIT);
    Optional<Epoch> newest = survey.newest();
    ClusterStopRequest request =
        new ClusterStopRequest(
            newest.map(Epoch::number).orElse(0L),
            newest.isPresent() && survey.hasQuorum() ? limit : Duration.ZERO);
    ClusterStopper.StopReport report =
        ClusterStopper.stop(connection.endpoint(), cluster.nodes(), request, limit);
    if (json) {
      Map<String, Object> fields = new LinkedHashMap<>();
      fields.put("stopped", report.stopped());
      fields.put("problems", report.problems());
      fields.put("recorded", report.recorded());
      out().println(Text.printable(JsonOutput.of(fields)));
    } else {
      out()
          .println(
              Text.printable(
                  report.stopped().isEmpty()
                      ? "No process has stopped."
                      : "Stopped: " + Text.list(report.stopped()) + "."));
      report
          .problems()
          .forEach((process, problem) -> out().println(Text.printable(process + ": " + problem)));
    }
    if (!report.recorded() && newest.isPresent() && !report.stopped().isEmpty()) {
      out().flush();
      err()
          .println(
              "warning: no plan could record the stop. When the cluster starts again, it will not wait for late tiles");
    }
    if (!report.problems().isEmpty()) {
      throw new CommandFailedException(
          "not known to have stopped: " + Text.list(List.copyOf(report.problems().keySet())));
    }
  }
}

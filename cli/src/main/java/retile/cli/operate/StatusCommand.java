package retile.cli.operate;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import retile.cluster.client.ClusterClient;
import retile.cluster.client.ClusterStatus;
import retile.cluster.folder.ClusterFolder;
import retile.file.Text;
import retile.render.text.JsonOutput;

/** {@code retile status}: the newest plan, and what each node says of itself. */
@Command(
    name = "status",
    description = {
      "Show a running cluster's newest plan, and the state of each tile and device.",
      "It also says which instances do not run and why, and how many more tiles can fail.",
      "The exit status is 1 if no process answers or there is no plan yet."
    },
    footerHeading = "%nExamples:%n",
    footer = {"  retile status rig", "  retile status rig --json", "  retile status rig --check"})
public final class StatusCommand extends ClusterCommand {
  @Option(names = "--json", description = "Write one JSON object.")
  private boolean json;

  @Option(
      names = "--check",
      description = "Exit with status 1 unless every instance runs and is healthy.")
  private boolean check;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      description = "How long to wait for each process, up to 5s. Default: 2s.")
  private Duration limit = ClusterClient.ANSWER_LIMIT;

  @Override
  void run(ClusterFolder cluster, ClusterClient connection)
      throws CommandFailedException, IOException, InterruptedException {
    ClusterStatus survey = survey(connection, limit);
    StatusView view = new StatusView(connection.folder(), survey);
    KeyReport keys = KeyReport.of(connection, survey, limit);
    Map<String, Object> fields = view.fields();
    fields.putAll(keys.fields());
    out().print(json ? Text.printable(JsonOutput.of(fields)) + "\n" : view.text() + keys.text());
    if (survey.newest().isEmpty()) {
      throw new CommandFailedException(survey.whyStuck());
    }
    List<String> unwell = view.instances().orElseThrow().unwell();
    if (check && !unwell.isEmpty()) {
      throw new CommandFailedException(String.join(", ", unwell));
    }
  }
}

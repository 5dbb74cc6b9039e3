package retile.cli.operate;

import picocli.CommandLine.Command;
import retile.api.model.Configuration;
import retile.api.status.Epoch;
import retile.cli.operate.ClusterCommand.CommandFailedException;
import retile.cluster.client.ClusterClient;
import retile.cluster.client.ClusterStatus;
import retile.cluster.folder.ClusterFolder;
import retile.file.ConfigurationText;

/** {@code retile show}: the system in force, as a file to edit and apply. */
@Command(
    name = "show",
    description = "Print the system file that a running cluster has in force, to edit and apply.",
    footerHeading = "%nExamples:%n",
    footer = "  retile show rig > now.yaml")
public final class ShowCommand extends ClusterCommand {
  @Override
  void run(ClusterFolder cluster, ClusterClient connection)
      throws CommandFailedException, InterruptedException {
    ClusterStatus survey = survey(connection, ClusterClient.ANSWER_LIMIT);
    Epoch now = OrderCommand.newest(survey);
    Configuration configuration = survey.configuration();
    out()
        .println(
            "# Generation "
                + cluster.generation().number()
                + ", revision "
                + configuration.revision()
                + ", epoch "
                + now.number()
                + ".");
    out().print(ConfigurationText.of(configuration, now.applications()));
  }
}

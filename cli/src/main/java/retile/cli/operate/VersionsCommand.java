package retile.cli.operate;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import retile.api.status.AppliedVersion;
import retile.api.status.Epoch;
import retile.cluster.client.ClusterClient;
import retile.cluster.client.ClusterStatus;
import retile.cluster.folder.ClusterFolder;
import retile.cluster.request.VersionText;
import retile.file.InputException;
import retile.file.Text;
import retile.render.text.JsonOutput;

/** {@code retile versions}: the last few lists of applications, and what became of each. */
@Command(
    name = "versions",
    description = "List the last few versions of a running cluster's applications.",
    footerHeading = "%nExamples:%n",
    footer = {"  retile versions rig", "  retile versions rig --show 3 > old.yaml"})
public final class VersionsCommand extends ClusterCommand {
  @Option(names = "--json", description = "Write one JSON object.")
  private boolean json;

  @Option(
      names = "--show",
      paramLabel = "N",
      description = "Print one version, as a file that apply takes.")
  private @Nullable Integer shown;

  @Override
  void run(ClusterFolder cluster, ClusterClient connection)
      throws CommandFailedException, InterruptedException {
    ClusterStatus survey = survey(connection, ClusterClient.ANSWER_LIMIT);
    Epoch epoch = OrderCommand.newest(survey);
    if (shown != null) {
      String yaml = fetch(connection, survey, epoch, shown).toYaml();
      out()
          .print(
              json
                  ? Text.printable(
                          JsonOutput.of(new TreeMap<>(Map.of("version", shown, "yaml", yaml))))
                      + "\n"
                  : yaml);
      return;
    }
    Map<Integer, VersionText> texts = new HashMap<>();
    for (AppliedVersion version : VersionList.of(epoch)) {
      find(connection, survey, epoch, version.number())
          .ifPresent(text -> texts.put(version.number(), text));
    }
    VersionList list = new VersionList(epoch, texts);
    out().print(json ? Text.printable(JsonOutput.of(list.fields())) + "\n" : list.text());
  }

  /** Returns a version that an operator has named, or declines. */
  static VersionText fetch(ClusterClient connection, ClusterStatus survey, Epoch epoch, int number)
      throws CommandFailedException, InterruptedException {
    List<Integer> kept = VersionList.of(epoch).stream().map(AppliedVersion::number).toList();
    if (!kept.contains(number)) {
      throw new InputException(
          "the cluster has no version " + number + "; it keeps " + Text.list(kept));
    }
    return find(connection, survey, epoch, number)
        .orElseThrow(
            () -> new CommandFailedException("no tile that answers has version " + number));
  }

  private static Optional<VersionText> find(
      ClusterClient connection, ClusterStatus survey, Epoch epoch, int number)
      throws InterruptedException {
    // A tile that is behind calls whatever it runs version 1.
    List<String> tiles =
        survey.reports().entrySet().stream()
            .filter(
                tile ->
                    tile.getValue().epoch().flatMap(own -> own.versions().find(number)).isPresent())
            .map(Map.Entry::getKey)
            .toList();
    return number == epoch.versions().inForce()
        ? Optional.of(VersionText.of(epoch.applications()))
        : VersionText.fetch(connection.endpoint(), tiles, number, ClusterClient.ANSWER_LIMIT);
  }
}

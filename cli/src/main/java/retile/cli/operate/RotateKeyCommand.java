package retile.cli.operate;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import retile.api.net.Network;
import retile.cli.operate.ClusterCommand.CommandFailedException;
import retile.cluster.client.ClusterClient;
import retile.cluster.client.ClusterStatus;
import retile.cluster.folder.ClusterFolder;
import retile.cluster.key.KeyOvertakenException;
import retile.cluster.key.KeyRotation;
import retile.file.InputException;
import retile.file.Text;

/** {@code retile rotate-key}: decides who takes part in a {@link KeyRotation}, and runs it. */
@Command(
    name = "rotate-key",
    description = {
      "Replace the cluster's key while it runs. Afterwards the old key opens nothing.",
      "If it is interrupted, run it again. Processes that are away need a copy of the new cluster.key."
    },
    footerHeading = "%nExamples:%n",
    footer = "  retile rotate-key rig")
public final class RotateKeyCommand extends ClusterCommand {
  /** How long it asks again for a process that its peers hear, beyond the cluster's timeout. */
  private static final Duration PATIENCE = Duration.ofSeconds(6);

  /** The least silence after which a process is away. A fault can be a short hiccup. */
  private static final Duration SHORTEST_SILENCE = Duration.ofSeconds(1);

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      description =
          "How long to wait for each process before it counts as away, up to 5s. Default: 2s.")
  private Duration limit = ClusterClient.ANSWER_LIMIT;

  @Override
  void run(ClusterFolder cluster, ClusterClient connection)
      throws CommandFailedException, InterruptedException {
    Path folder = cluster.paths().folder();
    if (!Files.isWritable(folder)) {
      throw new InputException(folder + ": permission denied; the new key must be written here");
    }
    try {
      List<String> away = rotate(connection);
      out()
          .println(
              "The key is replaced, and the old one opens none of the processes that answered.");
      if (!away.isEmpty()) {
        out()
            .println(
                "Away, and shut out until their folders have the new key: "
                    + Text.printable(Text.list(away))
                    + ".");
      }
      out()
          .println(
              "Copy cluster.key from "
                  + Text.printable(folder.toString())
                  + " to "
                  + (away.isEmpty() ? "" : "those folders, and to ")
                  + "every other operator's copy of the folder.");
    } catch (KeyOvertakenException e) {
      throw new CommandFailedException(String.valueOf(e.getMessage()));
    } catch (IOException e) {
      throw new CommandFailedException(
          e.getMessage()
              + ". The work goes on, but the old key may still open the cluster; run this again");
    }
  }

  /** Returns the processes that were away. */
  private List<String> rotate(ClusterClient connection)
      throws CommandFailedException, IOException, InterruptedException {
    for (long start = System.nanoTime(); ; ) {
      ClusterStatus survey = survey(connection, limit);
      ClusterFolder cluster = connection.folder();
      Set<String> present = survey.reports().keySet();
      List<String> away = cluster.nodes().stream().filter(node -> !present.contains(node)).toList();
      Set<String> removed =
          cluster.everListed().stream()
              .map(Network.Peer::name)
              .filter(node -> !cluster.nodes().contains(node))
              .collect(Collectors.toSet());
      Duration timeout =
          Collections.max(List.of(cluster.configuration().timing().timeout(), SHORTEST_SILENCE));
      if (!away.isEmpty() && !survey.hasQuorum()) {
        throw new CommandFailedException(
            "no answer from "
                + Text.list(away)
                + ", and the others alone could make no plan; the key in use stays. Bring them back, or run retile restart-planning first");
      }
      KeyRotation rotation =
          new KeyRotation(connection.endpoint(), connection.keys(), present, removed, timeout);
      Set<String> atWork = rotation.distribute();
      if (atWork.isEmpty()) {
        rotation.switchOver();
        TimeUnit.NANOSECONDS.sleep(KeyRotation.OVERLAP.toNanos());
        rotation.retire();
        return away;
      }
      if (System.nanoTime() - start > timeout.plus(PATIENCE).toNanos()) {
        throw new CommandFailedException(
            "no answer from "
                + Text.list(atWork)
                + ", which the other processes still hear, so a new key would stop work; the key in use stays. Run this from a machine that reaches all, or stop those first");
      }
      TimeUnit.MILLISECONDS.sleep(200);
    }
  }
}

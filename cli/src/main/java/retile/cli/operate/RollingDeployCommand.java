package retile.cli.operate;

import java.io.IOException;
import java.util.List;
import retile.cluster.client.ClusterClient;
import retile.cluster.client.ClusterStatus;
import retile.cluster.folder.ClusterFolder;
import retile.file.Text;

/** A command that changes one bundle on every peer, or on none. */
abstract class RollingDeployCommand extends ClusterCommand {
  /** Checks the arguments, before any peer is asked. */
  abstract void prepare();

  /** Makes the change, and returns the peers that have it. */
  abstract List<String> roll(RollingDeploy rollout)
      throws RollingDeploy.Failure, IOException, InterruptedException;

  /** Returns the start of a sentence that goes on with the number of peers. */
  abstract String outcome();

  @Override
  final void run(ClusterFolder cluster, ClusterClient connection)
      throws CommandFailedException, IOException, InterruptedException {
    prepare();
    ClusterStatus survey = survey(connection, ClusterClient.ANSWER_LIMIT);
    List<String> done;
    try (RollingDeploy rollout = new RollingDeploy(connection.endpoint(), survey, this::say)) {
      done = roll(rollout);
    } catch (RollingDeploy.Failure failure) {
      throw new CommandFailedException(String.valueOf(failure.getMessage()));
    }
    say(outcome() + " " + Text.count(done.size(), "node") + ".");
    List<String> away =
        connection.folder().nodes().stream().filter(node -> !done.contains(node)).toList();
    if (!away.isEmpty()) {
      say("Away, and will catch up from the others: " + Text.list(away) + ".");
    }
  }

  private void say(String line) {
    out().println(Text.printable(line));
    out().flush();
  }
}

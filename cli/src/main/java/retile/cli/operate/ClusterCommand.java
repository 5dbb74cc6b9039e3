package retile.cli.operate;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import retile.cluster.client.ClusterClient;
import retile.cluster.client.ClusterStatus;
import retile.cluster.folder.ClusterFolder;
import retile.file.Text;
import retile.net.JGroupsNetwork;
import retile.render.text.ExitStatus;

/** A command that works on a running cluster, which its first parameter names. */
@SuppressWarnings("NullAway.Init") // Picocli sets the fields.
abstract class ClusterCommand implements Callable<Integer> {
  /** The cluster could not do what was asked. */
  static final class CommandFailedException extends Exception {
    private static final long serialVersionUID = 1;

    CommandFailedException(String why) {
      super(why);
    }
  }

  @Parameters(
      index = "0",
      paramLabel = "DIR",
      description = "The cluster's folder, or a copy of it.")
  private Path folder;

  @Spec private CommandSpec spec;

  /**
   * Does the command's work. The folder may be out of date; after a survey, {@link
   * ClusterClient#folder} is not.
   */
  abstract void run(ClusterFolder cluster, ClusterClient connection)
      throws CommandFailedException, IOException, InterruptedException;

  @Override
  public final Integer call() throws IOException, InterruptedException {
    ClusterFolder cluster = ClusterFolder.read(folder);
    try (ClusterClient connection = new ClusterClient(cluster, new JGroupsNetwork(), this::warn)) {
      run(cluster, connection);
      return ExitStatus.DONE;
    } catch (CommandFailedException no) {
      out().flush();
      err().println(spec.qualifiedName() + ": " + Text.printable(String.valueOf(no.getMessage())));
      return ExitStatus.NO;
    }
  }

  /** Asks every peer, and declines if none answers. */
  static ClusterStatus survey(ClusterClient connection, Duration limit)
      throws CommandFailedException, InterruptedException {
    return requireAnswer(connection, connection.survey(limit));
  }

  /** Returns a survey, or declines if no peer has answered it. */
  static ClusterStatus requireAnswer(ClusterClient connection, ClusterStatus survey)
      throws CommandFailedException {
    // Only those that were away would answer an outdated key, and they are not the cluster.
    if (survey.reports().isEmpty() || connection.hasOutdatedKey()) {
      throw new CommandFailedException(connection.whySilent(survey));
    }
    return survey;
  }

  final void warn(String text) {
    err().println("warning: " + Text.printable(text));
  }

  final PrintWriter out() {
    return spec.commandLine().getOut();
  }

  final PrintWriter err() {
    return spec.commandLine().getErr();
  }
}

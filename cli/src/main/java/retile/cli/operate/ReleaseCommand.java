package retile.cli.operate;

import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;
import retile.api.model.Instance;
import retile.api.status.Epoch;
import retile.api.status.Order;
import retile.cluster.client.ClusterClient;
import retile.cluster.folder.ClusterFolder;
import retile.file.InputException;
import retile.file.NameHints;
import retile.file.Text;

/** {@code retile release}: ends the wait of instances that are held back. */
@Command(
    name = "release",
    description = {
      "Start instances that are held back because tiles kept dying under them.",
      "The deaths are forgotten, and so are the tiles that its application avoids for failing.",
      "Any other instance is left as it is."
    },
    footerHeading = "%nExamples:%n",
    footer = "  retile release rig vision-2")
public final class ReleaseCommand extends OrderCommand {
  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "INSTANCE",
      description = "An instance's name, as retile status shows it.")
  private List<String> instances = new ArrayList<>();

  @Override
  void run(ClusterFolder cluster, ClusterClient connection)
      throws CommandFailedException, InterruptedException {
    give(connection, now -> orders(cluster, now), this::outcome);
  }

  /** The names are those of the plan, since {@code apply} may have changed the folder's. */
  private List<Order> orders(ClusterFolder cluster, Epoch now) {
    List<String> known =
        now.applications().stream()
            .flatMap(application -> application.instances().stream())
            .map(Instance::name)
            .toList();
    for (String instance : instances) {
      if (!known.contains(instance)) {
        throw new InputException(
            cluster.paths().folder()
                + ": the cluster has no instance "
                + NameHints.quote(instance)
                + NameHints.hint(instance, known));
      }
    }
    return named(now, true).stream().<Order>map(Order.Release::new).toList();
  }

  private String outcome(Epoch before) {
    StringJoiner parts = new StringJoiner(". ");
    if (!named(before, true).isEmpty()) {
      parts.add("Released: " + Text.list(named(before, true)));
    }
    if (!named(before, false).isEmpty()) {
      parts.add("Not held back: " + Text.list(named(before, false)));
    }
    return parts.toString();
  }

  private List<String> named(Epoch epoch, boolean held) {
    return instances.stream().distinct().filter(name -> epoch.restricts(name) == held).toList();
  }
}

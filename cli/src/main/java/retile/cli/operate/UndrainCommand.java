package retile.cli.operate;

import java.util.List;
import picocli.CommandLine.Command;
import retile.api.status.Order;
import retile.cluster.client.ClusterClient;
import retile.cluster.client.ClusterStatus;
import retile.file.Text;

/** {@code retile undrain}: ends a drain. */
@Command(
    name = "undrain",
    description = {"Let drained or cordoned tiles take work again."},
    footerHeading = "%nExamples:%n",
    footer = "  retile undrain rig 6 7")
public final class UndrainCommand extends TilesCommand {

  @Override
  void change(ClusterStatus survey, ClusterClient connection, List<String> tiles)
      throws CommandFailedException, InterruptedException {
    give(
        connection,
        survey,
        now -> tiles.stream().<Order>map(Order.Undrain::new).toList(),
        before -> "In use again: " + Text.list(tiles));
  }
}

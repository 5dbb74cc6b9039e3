package retile.cli.operate;

import java.util.Comparator;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import retile.api.model.Platform;
import retile.api.status.Epoch;
import retile.api.status.Order;
import retile.cluster.client.ClusterClient;
import retile.cluster.client.ClusterStatus;
import retile.file.Text;

/** {@code retile drain}: frees tiles for maintenance. */
@Command(
    name = "drain",
    description = {
      "Move the work off tiles, and give them none until retile undrain.",
      "They still relay and vote. Returns once the work has left."
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  retile drain rig 6 7 --dry-run    show the moves",
      "  retile drain rig 6 7 --no-drop    make them, if all work finds room"
    })
public final class DrainCommand extends TilesCommand {

  @Option(names = "--dry-run", description = "Show the moves, and change nothing.")
  private boolean dryRun;

  @Option(
      names = "--no-drop",
      description = "Refuse, with exit status 1, if an instance that runs would be dropped.")
  private boolean noDrop;

  @Override
  void change(ClusterStatus survey, ClusterClient connection, List<String> tiles)
      throws CommandFailedException, InterruptedException {
    Platform platform = survey.platform();
    if (dryRun) {
      Epoch now = newest(survey);
      PlanForecast forecast = PlanForecast.ofDrains(platform, now, idleFirst(now, tiles));
      forecast.print(out(), wantsJson());
      refuseDrops(forecast);
      return;
    }
    List<String> dropped =
        give(
            connection,
            survey,
            now -> {
              List<String> ordered = idleFirst(now, tiles);
              if (noDrop) {
                refuseDrops(PlanForecast.ofDrains(platform, now, ordered));
              }
              return ordered.stream().<Order>map(Order.Drain::new).toList();
            },
            before -> "Drained: " + Text.list(tiles));
    if (noDrop && !dropped.isEmpty()) {
      throw new CommandFailedException(
          "the cluster changed during the drain, which has dropped "
              + Text.list(dropped)
              + "; retile undrain takes it back");
    }
  }

  private void refuseDrops(PlanForecast forecast) throws CommandFailedException {
    List<String> dropped =
        PlanForecast.newlyDropped(
            forecast.from(), forecast.from().applications(), forecast.result());
    if (noDrop && !dropped.isEmpty()) {
      throw new CommandFailedException(
          "the drain would drop " + Text.list(dropped) + "; nothing was changed");
    }
  }

  /** Otherwise work could move to a tile that is drained next, and have to move again. */
  private static List<String> idleFirst(Epoch now, List<String> tiles) {
    return tiles.stream().sorted(Comparator.comparing(now.nodes()::containsKey)).toList();
  }
}

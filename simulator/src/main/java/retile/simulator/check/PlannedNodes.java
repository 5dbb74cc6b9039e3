package retile.simulator.check;

import java.util.List;
import java.util.Optional;
import retile.api.model.Application;
import retile.api.status.Epoch;
import retile.api.status.TileStatus;

/** Looks a node up in a plan. */
final class PlannedNodes {
  private PlannedNodes() {}

  static Optional<String> tileOf(TileStatus.Running node, Epoch epoch) {
    List<String> tiles = epoch.result().plan().tilesOf(node.instance());
    return applicationOf(node, epoch)
        .map(application -> application.nodes().indexOf(node.node()))
        .filter(index -> index >= 0 && index < tiles.size())
        .map(tiles::get);
  }

  static Optional<Application> applicationOf(TileStatus.Running node, Epoch epoch) {
    return epoch.applications().stream()
        .filter(
            application ->
                application.instances().stream()
                    .anyMatch(instance -> instance.name().equals(node.instance())))
        .findFirst();
  }
}

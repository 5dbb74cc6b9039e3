package retile.simulator.check;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import retile.api.model.Application;
import retile.api.model.Instance;
import retile.api.status.Epoch;
import retile.api.status.TileStatus;
import retile.tile.plan.NodeId;

/** Looks a node up in a plan. */
final class PlannedNodes {

  private PlannedNodes() {}

  static Optional<String> tileOf(NodeId node, Epoch epoch) {
    return instanceOf(node, epoch)
        .flatMap(
            instance -> {
              List<String> tiles = epoch.result().plan().tilesOf(instance.name());
              int index = instance.application().nodes().indexOf(node.node());
              return index >= 0 && index < tiles.size()
                  ? Optional.of(tiles.get(index))
                  : Optional.empty();
            });
  }

  static Optional<Application> applicationOf(NodeId node, Epoch epoch) {
    return instanceOf(node, epoch).map(Instance::application);
  }

  /** Finds the node's replica, whatever the plan calls it. */
  static Optional<Instance> instanceOf(NodeId node, Epoch epoch) {
    return instances(epoch)
        .filter(instance -> new NodeId(instance, node.node()).equals(node))
        .findFirst();
  }

  /** Finds the node that has a name in this plan. */
  static Optional<NodeId> idOf(TileStatus.Running node, Epoch epoch) {
    return instances(epoch)
        .filter(instance -> instance.name().equals(node.instance()))
        .findFirst()
        .map(instance -> new NodeId(instance, node.node()));
  }

  private static Stream<Instance> instances(Epoch epoch) {
    return epoch.applications().stream().flatMap(application -> application.instances().stream());
  }
}

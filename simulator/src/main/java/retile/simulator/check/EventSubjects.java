package retile.simulator.check;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import retile.api.host.Event;
import retile.api.status.Epoch;
import retile.api.status.TileStatus;
import retile.tile.plan.NodeId;

/** Tells which node a tile's event is about. An event has only the name in that tile's own plan. */
final class EventSubjects {

  private final Map<String, Epoch> adopted = new HashMap<>();
  private final Map<String, List<NodeId>> running = new HashMap<>();

  void onPlan(String tile, Epoch epoch) {
    adopted.put(tile, epoch);
    runningOn(tile)
        .replaceAll(
            node ->
                PlannedNodes.instanceOf(node, epoch)
                    .map(instance -> new NodeId(instance, node.node()))
                    .orElse(node));
  }

  NodeId of(String tile, Event.Started started) {
    NodeId node = planned(tile, started.instance(), started.node());
    runningOn(tile).add(node);
    return node;
  }

  /** Of two nodes with one name, the plan has removed one, and that is the one that stops. */
  NodeId of(String tile, Event.Stopped stopped) {
    NodeId planned = planned(tile, stopped.instance(), stopped.node());
    NodeId node =
        runningOn(tile).stream()
            .filter(
                each ->
                    each.instance().equals(stopped.instance())
                        && each.node().equals(stopped.node()))
            .min(Comparator.comparing(planned::equals))
            .orElseThrow(
                () ->
                    new IllegalStateException(
                        "tile " + tile + " stopped " + planned + ", which it did not run"));
    runningOn(tile).remove(node);
    return node;
  }

  Optional<NodeId> of(String tile, Event.Notice notice) {
    return notice.fields().get("instance") instanceof String instance
            && notice.fields().get("node") instanceof String node
        ? Optional.of(planned(tile, instance, node))
        : Optional.empty();
  }

  private NodeId planned(String tile, String instance, String node) {
    return Optional.ofNullable(adopted.get(tile))
        .flatMap(epoch -> PlannedNodes.idOf(new TileStatus.Running(instance, node), epoch))
        .orElseGet(() -> NodeId.parse(instance, node));
  }

  private List<NodeId> runningOn(String tile) {
    return running.computeIfAbsent(tile, unused -> new ArrayList<>());
  }
}

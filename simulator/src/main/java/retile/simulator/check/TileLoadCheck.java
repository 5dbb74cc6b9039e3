package retile.simulator.check;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import retile.api.host.Event;
import retile.api.model.Application;
import retile.api.model.Platform;
import retile.api.model.Resources;
import retile.api.status.Epoch;
import retile.api.status.TileStatus;

/** Checks what a tile holds whenever it starts a node: one node, or no more than its capacity. */
final class TileLoadCheck {
  private final Platform first;
  private final Consumer<InvariantViolation> violations;

  /**
   * For each tile its running nodes, each with its application in the last plan that had it there.
   */
  private final Map<String, Map<TileStatus.Running, Application>> running = new HashMap<>();

  private final Map<String, Epoch> adopted = new HashMap<>();

  TileLoadCheck(Platform first, Consumer<InvariantViolation> violations) {
    this.first = first;
    this.violations = violations;
  }

  void onPlan(String tile, Epoch epoch) {
    adopted.put(tile, epoch);
    nodesOn(tile)
        .replaceAll(
            (node, before) ->
                plannedOn(tile, node, epoch)
                    .filter(
                        now ->
                            now.nodes().equals(before.nodes())
                                && now.settings().equals(before.settings()))
                    .orElse(before));
  }

  void onStop(String tile, Event.Stopped stopped) {
    nodesOn(tile).remove(new TileStatus.Running(stopped.instance(), stopped.node()));
  }

  void onStart(String tile, Event.Started started) {
    TileStatus.Running node = new TileStatus.Running(started.instance(), started.node());
    Optional<Application> application =
        Optional.ofNullable(adopted.get(tile)).flatMap(epoch -> plannedOn(tile, node, epoch));
    Optional<String> fault =
        application.isEmpty()
            ? Optional.of(", which its plan does not give it")
            : faultOf(tile, node, application.get());
    application.ifPresent(planned -> nodesOn(tile).put(node, planned));
    fault.ifPresent(
        detail ->
            violations.accept(
                new InvariantViolation(
                    platformOf(tile).isShared() ? Invariant.CAPACITY : Invariant.ONE_NODE,
                    "tile " + tile + " started " + node.instance() + detail)));
  }

  private Optional<String> faultOf(String tile, TileStatus.Running node, Application application) {
    Map<TileStatus.Running, Application> others = nodesOn(tile);
    Platform platform = platformOf(tile);
    boolean alone =
        !platform.isShared()
            || application.isExclusive()
            || others.containsKey(node)
            || others.values().stream().anyMatch(Application::isExclusive);
    if (alone && !others.isEmpty()) {
      return Optional.of(" beside another node");
    }
    Resources capacity = platform.capacityOf(tile);
    for (String resource : capacity.names()) {
      long need = need(node, application, resource);
      long used =
          others.entrySet().stream()
              .mapToLong(other -> need(other.getKey(), other.getValue(), resource))
              .sum();
      if (need > 0 && used + need > capacity.thousandths(resource)) {
        return Optional.of(" with too little " + resource + " free");
      }
    }
    return Optional.empty();
  }

  private Platform platformOf(String tile) {
    return Optional.ofNullable(adopted.get(tile)).map(epoch -> epoch.platform(first)).orElse(first);
  }

  private Map<TileStatus.Running, Application> nodesOn(String tile) {
    return running.computeIfAbsent(tile, unused -> new HashMap<>());
  }

  private static long need(TileStatus.Running node, Application application, String resource) {
    return resource.equals(Resources.NODES)
        ? Resources.ONE
        : application.needsOf(node.node()).thousandths(resource);
  }

  private static Optional<Application> plannedOn(
      String tile, TileStatus.Running node, Epoch epoch) {
    return PlannedNodes.tileOf(node, epoch)
        .filter(tile::equals)
        .flatMap(unused -> PlannedNodes.applicationOf(node, epoch));
  }
}

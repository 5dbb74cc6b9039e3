package retile.simulator.check;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import retile.api.model.Application;
import retile.api.model.Instance;
import retile.api.status.Epoch;
import retile.api.status.TileStatus;
import retile.simulator.virtual.VirtualCluster;
import retile.simulator.virtual.VirtualRun;
import retile.simulator.virtual.VirtualTile;
import retile.tile.plan.NodeId;

/** Which of a plan's nodes must run once faults have ended, and which replicas must be active. */
final class DueNodes {
  private final VirtualCluster cluster;
  private final Epoch epoch;

  DueNodes(VirtualCluster cluster, Epoch epoch) {
    this.cluster = cluster;
    this.epoch = epoch;
  }

  /**
   * Returns whether a tile runs all that is due there, and nothing that its plan does not give it.
   */
  boolean areRunBy(TileStatus status, List<TileStatus.Running> planned) {
    return status
        .nodes()
        .equals(
            planned.stream()
                .filter(node -> status.nodes().contains(node) || isDue(node, status.tile()))
                .toList());
  }

  /** A node is not due if it fails, or must wait for what cannot come. */
  boolean isDue(TileStatus.Running node, String tile) {
    return !cluster.tile(tile).runner().keepsFailing(node.instance())
        && PlannedNodes.idOf(node, epoch)
            .flatMap(id -> PlannedNodes.applicationOf(id, epoch))
            .filter(each -> !UpdateCheck.isBad(each) && mayStart(each))
            .isPresent();
  }

  /**
   * Returns what is wrong with the first {@code standby} application that lacks its one active
   * replica.
   */
  Optional<String> standbyMismatch() {
    for (Application application : epoch.applications()) {
      if (!application.supervision().standby()) {
        continue;
      }
      Map<String, Long> activeNodes =
          cluster.tiles().stream()
              .flatMap(tile -> cluster.tile(tile).runner().runs().stream())
              .filter(run -> run.isActive() && run.application().name().equals(application.name()))
              .collect(Collectors.groupingBy(run -> run.id().instance(), Collectors.counting()));
      if (activeNodes.size() > 1) {
        return Optional.of(application.name() + " has several active replicas");
      }
      if (canRun(application) && !activeNodes.containsValue((long) application.nodes().size())) {
        return Optional.of(application.name() + " has no active replica");
      }
    }
    return Optional.empty();
  }

  /** Returns whether an old copy may not stop, because another placed replica stays down. */
  boolean isRolloutBlocked() {
    return cluster.tiles().stream()
        .flatMap(tile -> cluster.tile(tile).runner().runs().stream())
        .filter(run -> !run.isEnding())
        .anyMatch(this::isBlockedOldCopy);
  }

  private boolean isBlockedOldCopy(VirtualRun run) {
    NodeId node = run.id();
    Application planned = PlannedNodes.applicationOf(node, epoch).orElse(null);
    Optional<String> tile = PlannedNodes.tileOf(node, epoch);
    return planned != null
        && tile.isPresent()
        && !(tile.get().equals(run.tile()) && planned.equals(run.application()))
        && planned.instances().stream()
            .map(Instance::name)
            .filter(
                other ->
                    !other.equals(node.instance())
                        && !epoch.result().plan().tilesOf(other).isEmpty())
            .anyMatch(
                other ->
                    keepsFailing(other)
                        || UpdateCheck.isBad(planned)
                        || !canRunWhatItAwaits(planned));
  }

  private boolean keepsFailing(String instance) {
    return epoch.result().plan().tilesOf(instance).stream()
        .anyMatch(tile -> cluster.tile(tile).runner().keepsFailing(instance));
  }

  /** With no region, no plan can call a silent tile faulty, so a fenced copy may still be there. */
  boolean mayStart(Application application) {
    if (application.supervision().fenced()
        && cluster.tiles().stream()
            .anyMatch(
                tile -> cluster.tile(tile).isCrashed() && !epoch.faults().tiles().contains(tile))) {
      return false;
    }
    return canRunWhatItAwaits(application);
  }

  private boolean canRunWhatItAwaits(Application application) {
    return epoch.applications().stream()
        .filter(other -> application.supervision().after().contains(other.name()))
        .allMatch(this::canRun);
  }

  private boolean canRun(Application application) {
    return !UpdateCheck.isBad(application)
        && mayStart(application)
        && application.instances().stream().map(Instance::name).anyMatch(this::canRun);
  }

  private boolean canRun(String instance) {
    List<String> tiles = epoch.result().plan().tilesOf(instance);
    return !tiles.isEmpty()
        && !keepsFailing(instance)
        && tiles.stream().map(cluster::tile).noneMatch(VirtualTile::isCrashed);
  }
}

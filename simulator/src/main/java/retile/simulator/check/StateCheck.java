package retile.simulator.check;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import retile.api.host.Event;
import retile.api.model.Application;
import retile.api.status.AppliedVersion;
import retile.api.status.Epoch;
import retile.api.status.TileStatus;
import retile.simulator.virtual.CounterNode;
import retile.simulator.virtual.VirtualCluster;
import retile.tile.plan.NodeId;

/**
 * Watches the nodes of the component {@code counter}. One that has run through two calm timeouts
 * has its snapshot on its own tile and on others. Until three tiles have lost their memory, one of
 * those is left, and the node may start from zero only if a notice says that its state is lost.
 */
final class StateCheck {
  private static final int COPIES = 3;

  /** The tiles that were up when a node had safely saved, and how many of them may yet stop. */
  private static final class SavedState {
    final Set<String> unharmed = new HashSet<>();
    int copiesLeft;
  }

  private record CopyOnTile(String tile, NodeId node) {}

  private final VirtualCluster cluster;
  private final Disturbances disturbances;
  private final Consumer<InvariantViolation> violations;
  private final Map<CopyOnTile, Object> counting = new HashMap<>();
  private final Map<NodeId, SavedState> saved = new HashMap<>();
  private final Set<NodeId> everStarted = new HashSet<>();
  private final Set<NodeId> removedOnTrial = new HashSet<>();
  private final Map<CopyOnTile, String> lastLog = new HashMap<>();
  private final Set<CopyOnTile> reportedLoss = new HashSet<>();

  StateCheck(
      VirtualCluster cluster, Disturbances disturbances, Consumer<InvariantViolation> violations) {
    this.cluster = cluster;
    this.disturbances = disturbances;
    this.violations = violations;
  }

  void onNotice(String tile, NodeId node, Event.Notice notice) {
    if (notice.kind().equals("log") && notice.detail().contains(CounterNode.STARTS_FROM)) {
      lastLog.put(new CopyOnTile(tile, node), notice.detail());
      if (everStarted.add(node) && !notice.detail().endsWith(CounterNode.STARTS_FROM + 0)) {
        violations.accept(
            new InvariantViolation(
                Invariant.STATE_KEPT,
                node + " has never run, and starts with another's state on tile " + tile));
      }
    } else if (notice.kind().equals("snapshot-lost")) {
      reportedLoss.add(new CopyOnTile(tile, node));
    }
  }

  void onStop(String tile, NodeId node) {
    counting.remove(new CopyOnTile(tile, node));
  }

  void onHalt(String tile) {
    lastLog.keySet().removeIf(copy -> copy.tile().equals(tile));
    for (SavedState state : saved.values()) {
      state.copiesLeft -= state.unharmed.remove(tile) ? 1 : 0;
    }
  }

  /** An instance that an operator removes gives up its state, unless that update is taken back. */
  void onCommit(Epoch epoch) {
    saved
        .keySet()
        .removeIf(
            node ->
                isCounter(node, epoch)
                    ? removedOnTrial.contains(node)
                        && !epoch.versions().newestIs(AppliedVersion.Outcome.TAKEN_BACK)
                    : !epoch.versions().newestIs(AppliedVersion.Outcome.ON_TRIAL));
    removedOnTrial.clear();
    saved.keySet().stream().filter(node -> !isCounter(node, epoch)).forEach(removedOnTrial::add);
    counting.keySet().removeIf(copy -> !isCounter(copy.node(), epoch));
  }

  private static boolean isCounter(NodeId node, Epoch epoch) {
    return PlannedNodes.applicationOf(node, epoch)
        .flatMap(Application::component)
        .equals(Optional.of(CounterNode.FACTORY));
  }

  void onStart(String tile, NodeId started) {
    CopyOnTile copy = new CopyOnTile(tile, started);
    String log = lastLog.remove(copy);
    boolean reported = reportedLoss.remove(copy);
    if (log == null) {
      return;
    }
    if (log.endsWith(CounterNode.STARTS_FROM + 0)) {
      SavedState state = saved.remove(started);
      if (state != null && state.copiesLeft > 0 && !reported) {
        violations.accept(
            new InvariantViolation(
                Invariant.STATE_KEPT,
                started.instance()
                    + " starts from nothing on tile "
                    + tile
                    + ", and no notice says so"));
      }
    }
    Object run = new Object();
    counting.put(copy, run);
    awaitSave(copy, run);
  }

  /** A later {@code run} of the same node has its own wait. */
  private void awaitSave(CopyOnTile copy, Object run) {
    cluster
        .eventQueue()
        .after(
            2 * cluster.longestIntervals().timeoutMillis(),
            () -> {
              if (run.equals(counting.get(copy))) {
                if (disturbances.isCalmFor(2) && disturbances.linksEverCut().size() <= 1) {
                  noteSave(copy.tile(), copy.node());
                }
                awaitSave(copy, run);
              }
            });
  }

  /** Only the tiles that the node's own plan holds for healthy can have been given the snapshot. */
  private void noteSave(String tile, NodeId node) {
    Epoch own = cluster.tile(tile).status().flatMap(TileStatus::epoch).orElseThrow();
    List<String> healthy =
        own.platform(cluster.peers().platform()).tiles().stream()
            .filter(each -> !own.faults().tiles().contains(each))
            .toList();
    if (healthy.stream()
        .allMatch(each -> cluster.tile(each).status().flatMap(TileStatus::epoch).isPresent())) {
      SavedState state = new SavedState();
      state.unharmed.addAll(healthy);
      state.copiesLeft = Math.min(COPIES, healthy.size());
      saved.put(node, state);
    }
  }
}

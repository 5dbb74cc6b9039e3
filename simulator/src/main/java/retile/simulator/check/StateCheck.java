package retile.simulator.check;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import retile.api.host.Event;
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

  /** A node on a tile, by the name with which notices about it begin. */
  private record CopyOnTile(String tile, String node) {
    static CopyOnTile of(String tile, String instance, String node) {
      return new CopyOnTile(tile, new NodeId(instance, node).toString());
    }
  }

  private final VirtualCluster cluster;
  private final Disturbances disturbances;
  private final Consumer<InvariantViolation> violations;
  private final Map<CopyOnTile, Event.Started> counting = new HashMap<>();
  private final Map<TileStatus.Running, SavedState> saved = new HashMap<>();
  private final Map<CopyOnTile, String> lastLog = new HashMap<>();
  private final Set<CopyOnTile> reportedLoss = new HashSet<>();

  StateCheck(
      VirtualCluster cluster, Disturbances disturbances, Consumer<InvariantViolation> violations) {
    this.cluster = cluster;
    this.disturbances = disturbances;
    this.violations = violations;
  }

  void onEvent(String tile, Event event) {
    if (event instanceof Event.Notice notice) {
      if (notice.kind().equals("log") && notice.detail().contains(CounterNode.STARTS_FROM)) {
        lastLog.put(subjectOf(tile, notice, CounterNode.STARTS_FROM), notice.detail());
      } else if (notice.kind().equals("snapshot-lost")) {
        reportedLoss.add(subjectOf(tile, notice, "starts with no state"));
      }
    } else if (event instanceof Event.Started started) {
      onStart(tile, started);
    } else if (event instanceof Event.Stopped stopped) {
      counting.remove(CopyOnTile.of(tile, stopped.instance(), stopped.node()));
    }
  }

  private static CopyOnTile subjectOf(String tile, Event.Notice notice, String predicate) {
    return new CopyOnTile(
        tile,
        notice.detail().substring(0, Math.max(0, notice.detail().lastIndexOf(": " + predicate))));
  }

  void onHalt(String tile) {
    lastLog.keySet().removeIf(copy -> copy.tile().equals(tile));
    for (SavedState state : saved.values()) {
      state.copiesLeft -= state.unharmed.remove(tile) ? 1 : 0;
    }
  }

  /** An instance that an operator removes gives up its state. */
  void onCommit(Epoch epoch) {
    saved.keySet().removeIf(node -> !isCounter(node.instance(), epoch));
    counting.values().removeIf(node -> !isCounter(node.instance(), epoch));
  }

  private static boolean isCounter(String name, Epoch epoch) {
    return epoch.applications().stream()
        .filter(application -> application.component().equals(Optional.of(CounterNode.FACTORY)))
        .flatMap(application -> application.instances().stream())
        .anyMatch(instance -> instance.name().equals(name));
  }

  private void onStart(String tile, Event.Started started) {
    CopyOnTile copy = CopyOnTile.of(tile, started.instance(), started.node());
    String log = lastLog.remove(copy);
    boolean reported = reportedLoss.remove(copy);
    if (log == null) {
      return;
    }
    if (log.endsWith(CounterNode.STARTS_FROM + 0)) {
      SavedState state = saved.remove(new TileStatus.Running(started.instance(), started.node()));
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
    counting.put(copy, started);
    awaitSave(tile, started);
  }

  @SuppressWarnings("ReferenceEquality") // A later run of the same node has its own wait.
  private void awaitSave(String tile, Event.Started run) {
    cluster
        .eventQueue()
        .after(
            2 * cluster.longestIntervals().timeoutMillis(),
            () -> {
              if (counting.get(CopyOnTile.of(tile, run.instance(), run.node())) == run) {
                if (disturbances.isCalmFor(2) && disturbances.linksEverCut().size() <= 1) {
                  noteSave(tile, run);
                }
                awaitSave(tile, run);
              }
            });
  }

  /** Only the tiles that the node's own plan holds for healthy can have been given the snapshot. */
  private void noteSave(String tile, Event.Started run) {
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
      saved.put(new TileStatus.Running(run.instance(), run.node()), state);
    }
  }
}

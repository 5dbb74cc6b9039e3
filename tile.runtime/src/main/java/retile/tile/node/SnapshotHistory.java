package retile.tile.node;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import retile.tile.plan.EpochState;
import retile.tile.plan.NodeId;
import retile.tile.wire.Snapshot;

/**
 * What this tile knows of each node's past: whether it has saved, who holds that, and when it was
 * last removed. That tells a first start from a loss, and old state from that of a namesake.
 */
final class SnapshotHistory {
  private final int self;
  private final long bootEpoch;
  private final boolean restarted;
  private final Map<NodeId, Snapshot.Marker> markers = new HashMap<>();
  private final Map<NodeId, Long> removals = new HashMap<>();
  private final Set<NodeId> neverSaved = new HashSet<>();
  private EpochState epochState;

  SnapshotHistory(int self, EpochState epochState, int generation) {
    this.self = self;
    this.epochState = epochState;
    bootEpoch = epochState.epoch();
    restarted = bootEpoch > 0 || generation > 1;
    if (!restarted) {
      nodes(epochState).forEach(neverSaved::add);
    }
  }

  void enter(EpochState next) {
    EpochState last = epochState;
    epochState = next;
    if (next.epoch() == last.epoch()) {
      return;
    }
    if (!next.updates().isOnTrial()) {
      markers.keySet().removeIf(node -> !next.has(node));
      removals.keySet().removeIf(node -> !next.has(node));
    }
    boolean missedEpochs = next.epoch() > last.epoch() + 1;
    neverSaved.removeIf(node -> missedEpochs || !next.has(node) || ranElsewhere(last, node));
    if (next.updates().mayHaveTakenBack(last.updates())) {
      // The nodes that come back go on from their state.
      return;
    }
    for (NodeId added : nodes(next).filter(node -> !last.has(node)).toList()) {
      onRemoval(added, last.epoch());
      if (!missedEpochs) {
        neverSaved.add(added);
      }
    }
  }

  /** Returns whether this tile may have forgotten markers, as all do in a power cut. */
  boolean hasRestarted() {
    return restarted;
  }

  Snapshot.Past of(NodeId node) {
    return new Snapshot.Past(markers.get(node), removedIn(node), neverSaved.contains(node));
  }

  /** Takes what a tile knows. */
  void learn(int from, NodeId node, Snapshot.Past past) {
    if (!epochState.has(node)) {
      return;
    }
    onRemoval(node, past.removedIn());
    Snapshot.Marker marker = past.marker();
    if (marker != null && !isObsolete(node, marker.version())) {
      onSave(node, marker.version());
      markers.merge(node, marker, SnapshotHistory::later);
    } else if (past.neverSaved()
        && from == epochState.formerTileOf(node)
        && epochState.epoch() != bootEpoch
        && !markers.containsKey(node)) {
      neverSaved.add(node);
    }
  }

  /** Notes that a node has saved a version. */
  void onSave(NodeId node, Snapshot.Version version) {
    neverSaved.remove(node);
    onRemoval(node, version.lineage().removedIn());
  }

  /** Returns whether a version is from before the node was removed and added again. */
  boolean isObsolete(NodeId node, Snapshot.Version version) {
    return version.beganBefore(removedIn(node));
  }

  long removedIn(NodeId node) {
    return removals.getOrDefault(node, Snapshot.NEVER_REMOVED);
  }

  Snapshot.@Nullable Marker marker(NodeId node) {
    return markers.get(node);
  }

  private void onRemoval(NodeId node, long epoch) {
    if (epoch > removedIn(node)) {
      removals.put(node, epoch);
      markers.computeIfPresent(
          node, (unused, marker) -> isObsolete(node, marker.version()) ? null : marker);
    }
  }

  private boolean ranElsewhere(EpochState state, NodeId node) {
    return state.epoch() > 0 && state.tileOf(node) >= 0 && state.tileOf(node) != self;
  }

  private static Snapshot.Marker later(Snapshot.Marker known, Snapshot.Marker other) {
    if (known.version().equals(other.version())) {
      return new Snapshot.Marker(
          known.version(),
          Stream.concat(known.holders().stream(), other.holders().stream()).distinct().toList());
    }
    return other.version().isAfter(known.version()) ? other : known;
  }

  private static Stream<NodeId> nodes(EpochState state) {
    return state.instances().stream().flatMap(instance -> state.nodesOf(instance.name()).stream());
  }
}

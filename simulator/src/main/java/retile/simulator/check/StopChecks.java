package retile.simulator.check;

import static retile.simulator.check.PlannedNodes.applicationOf;
import static retile.simulator.check.PlannedNodes.tileOf;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import retile.api.host.Event;
import retile.api.model.Application;
import retile.api.status.AppliedVersion;
import retile.api.status.Epoch;
import retile.tile.plan.NodeId;

/** The invariants on stopping a node, checked whenever a tile that stays up does so. */
final class StopChecks {
  /** The notices with which a tile gives a reason of its own for the stop that follows. */
  private static final Set<String> REPORTED_STOPS = Set.of("rollout-forced", "snapshot-restored");

  private record NodeOnTile(String tile, NodeId node) {}

  private record RunningCopy(Application application, boolean keptByEveryPlan) {}

  private final LeaseLossCheck leases;
  private final Consumer<InvariantViolation> violations;
  private final Map<String, Epoch> adopted = new HashMap<>();
  private final Map<NodeOnTile, RunningCopy> running = new HashMap<>();
  private final Set<NodeId> down = new LinkedHashSet<>();
  private final Set<NodeId> underRepair = new HashSet<>();

  /**
   * The copies that have failed or ended with their tiles, and whose nodes no plan has moved since.
   */
  private final Set<NodeOnTile> crashed = new HashSet<>();

  /** The copies that have failed, been killed or lost the active role, and so may stop. */
  private final Set<NodeOnTile> cutShort = new HashSet<>();

  private final Set<String> halted = new HashSet<>();

  /** For each tile, the notices that give a reason for a stop. Each begins with its node. */
  private final Map<String, Set<String>> announced = new HashMap<>();

  private @Nullable Epoch newest;

  StopChecks(LeaseLossCheck leases, Consumer<InvariantViolation> violations) {
    this.leases = leases;
    this.violations = violations;
  }

  void onBoot(String tile, Optional<Epoch> stored) {
    halted.remove(tile);
    stored.ifPresent(epoch -> adopted.put(tile, epoch));
  }

  void onHalt(String tile) {
    halted.add(tile);
  }

  void onCutShort(String tile, NodeId node) {
    cutShort.add(new NodeOnTile(tile, node));
  }

  /** A node that a fault took down counts as down once a plan knows of that fault. */
  void onCommit(Epoch epoch) {
    Set<NodeId> struck = new HashSet<>(underRepair);
    if (newest != null) {
      for (NodeOnTile planned : plannedIn(newest)) {
        NodeId node = planned.node();
        if (epoch.faults().tiles().contains(planned.tile())) {
          struck.add(node);
          underRepair.add(node);
          if (!runs(node)) {
            down.add(node);
          }
        }
      }
    }
    newest = epoch;
    down.removeIf(node -> tileOf(node, epoch).isEmpty());
    crashed.retainAll(Set.copyOf(plannedIn(epoch)));
    underRepair.removeIf(node -> tileOf(node, epoch).isPresent());
    // A repair may have to move the instance's other nodes too.
    for (NodeOnTile planned : plannedIn(epoch)) {
      if (struck.stream().anyMatch(planned.node()::isSameReplica)
          && !running.containsKey(planned)) {
        underRepair.add(planned.node());
      }
    }
  }

  void onEvent(String tile, Event event) {
    if (event instanceof Event.PlanAdopted plan) {
      adopted.put(tile, plan.epoch());
      running.replaceAll(
          (place, copy) ->
              !place.tile().equals(tile) || isKept(place, copy, plan.epoch())
                  ? copy
                  : new RunningCopy(copy.application(), false));
    } else if (event instanceof Event.Notice notice && REPORTED_STOPS.contains(notice.kind())) {
      noticesOf(tile).add(notice.detail());
    }
  }

  void onStart(String tile, NodeId node) {
    // A copy on trial that is about to fail does not let the next replica go.
    if (!isAboutToFailTrial(node, adopted.get(tile))) {
      down.remove(node);
    }
    crashed.remove(new NodeOnTile(tile, node));
    cutShort.remove(new NodeOnTile(tile, node));
    if (newest != null && tileOf(node, newest).equals(Optional.of(tile))) {
      underRepair.remove(node);
    }
    noticesOf(tile).removeIf(notice -> isAbout(notice, node));
    Optional.ofNullable(adopted.get(tile))
        .flatMap(epoch -> applicationOf(node, epoch))
        .ifPresent(
            application ->
                running.put(new NodeOnTile(tile, node), new RunningCopy(application, true)));
  }

  /** A stop is judged when it is decided, since a program may take long to end. */
  void onStopping(String tile, NodeId node) {
    NodeOnTile place = new NodeOnTile(tile, node);
    RunningCopy copy = running.remove(place);
    if (copy != null && !halted.contains(tile) && !cutShort.contains(place)) {
      onStop(tile, node, copy);
    } else if (copy != null) {
      crashed.add(place);
    }
  }

  private void onStop(String tile, NodeId node, RunningCopy copy) {
    boolean explained = noticesOf(tile).removeIf(notice -> isAbout(notice, node));
    Epoch epoch = newest;
    if (copy.keptByEveryPlan() && !explained && copy.application().supervision().fenced()) {
      leases.onLoss(tile, node);
      return;
    } else if (copy.keptByEveryPlan() && !explained) {
      report(
          Invariant.HEALTHY_WORK,
          "tile " + tile + " stopped " + node.instance() + ", which its plan keeps");
    }
    if (epoch == null
        || epoch.number() != Objects.requireNonNull(adopted.get(tile)).number()
        || epoch.faults().tiles().contains(tile)
        || tileOf(node, epoch).isEmpty()
        || runs(node)
        || hasLostItsReplacement(tile, node, epoch)) {
      return;
    }
    boolean planned = !explained && !makesRoomForRepair(tile, epoch);
    for (NodeId other : down) {
      if (!other.isSameReplica(node)
          && applicationOf(other, epoch).equals(applicationOf(node, epoch))
          && planned) {
        report(
            Invariant.ONE_REPLICA_AT_A_TIME,
            "tile "
                + tile
                + " stopped "
                + node.instance()
                + " for epoch "
                + epoch.number()
                + " while "
                + other.instance()
                + " was down");
      }
    }
    down.add(node);
  }

  /**
   * Returns whether the tile is needed by an instance that a fault has struck. That stop is a
   * repair.
   */
  private boolean makesRoomForRepair(String tile, Epoch epoch) {
    return plannedIn(epoch).stream()
        .anyMatch(
            wanted ->
                wanted.tile().equals(tile)
                    && underRepair.stream().anyMatch(wanted.node()::isSameReplica));
  }

  /** An old copy cannot know that the new one, which it has heard of, has crashed since. */
  private boolean hasLostItsReplacement(String tile, NodeId node, Epoch epoch) {
    return tileOf(node, epoch)
        .filter(planned -> !planned.equals(tile) && crashed.contains(new NodeOnTile(planned, node)))
        .isPresent();
  }

  private static boolean isAboutToFailTrial(NodeId node, @Nullable Epoch epoch) {
    return epoch != null
        && epoch.versions().newestIs(AppliedVersion.Outcome.ON_TRIAL)
        && applicationOf(node, epoch).filter(UpdateCheck::failsAtOnce).isPresent();
  }

  private boolean runs(NodeId node) {
    return running.keySet().stream().anyMatch(place -> place.node().equals(node));
  }

  private Set<String> noticesOf(String tile) {
    return announced.computeIfAbsent(tile, unused -> new HashSet<>());
  }

  private static boolean isAbout(String notice, NodeId node) {
    return notice.startsWith(node + ":");
  }

  private static List<NodeOnTile> plannedIn(Epoch epoch) {
    return epoch.nodesByTile().entrySet().stream()
        .flatMap(
            tile ->
                tile.getValue().stream()
                    .map(
                        node ->
                            new NodeOnTile(
                                tile.getKey(), PlannedNodes.idOf(node, epoch).orElseThrow())))
        .toList();
  }

  /** Another number of replicas is no reason to stop. */
  private static boolean isKept(NodeOnTile place, RunningCopy copy, Epoch epoch) {
    return tileOf(place.node(), epoch).equals(Optional.of(place.tile()))
        && applicationOf(place.node(), epoch)
            .filter(
                now -> now.withReplicas(copy.application().replicas()).equals(copy.application()))
            .isPresent();
  }

  private void report(Invariant invariant, String detail) {
    violations.accept(new InvariantViolation(invariant, detail));
  }
}

package retile.simulator.check;

import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import retile.api.host.Event;
import retile.api.model.Application;
import retile.api.status.Epoch;
import retile.api.status.TileStatus;

/** The invariants on stopping a node, checked whenever a tile that stays up does so. */
final class StopChecks {
  /** The notices with which a tile gives a reason of its own for the stop that follows. */
  private static final Set<String> REPORTED_STOPS = Set.of("rollout-forced", "snapshot-restored");

  private record RunningCopy(
      TileStatus.Running node, Application application, boolean keptByEveryPlan) {}

  private final Consumer<InvariantViolation> violations;
  private final Map<String, Epoch> adopted = new HashMap<>();
  private final Map<String, RunningCopy> running = new HashMap<>();
  private final Set<TileStatus.Running> down =
      new TreeSet<>(
          Comparator.comparing(TileStatus.Running::instance)
              .thenComparing(TileStatus.Running::node));
  private final Set<TileStatus.Running> underRepair = new HashSet<>();
  private final Set<String> halted = new HashSet<>();
  private final Set<String> announced = new HashSet<>();
  private @Nullable Epoch newest;

  StopChecks(Consumer<InvariantViolation> violations) {
    this.violations = violations;
  }

  void onBoot(String tile, Optional<Epoch> stored) {
    halted.remove(tile);
    stored.ifPresent(epoch -> adopted.put(tile, epoch));
  }

  void onHalt(String tile) {
    halted.add(tile);
  }

  /** A node that a fault took down counts as down once a plan knows of that fault. */
  void onCommit(Epoch epoch) {
    Set<String> struck = new HashSet<>();
    underRepair.forEach(node -> struck.add(node.instance()));
    if (newest != null) {
      newest
          .nodes()
          .forEach(
              (tile, node) -> {
                if (epoch.faults().tiles().contains(tile)) {
                  struck.add(node.instance());
                  underRepair.add(node);
                  if (!runs(node)) {
                    down.add(node);
                  }
                }
              });
    }
    newest = epoch;
    down.removeIf(node -> tileOf(node, epoch).isEmpty());
    underRepair.removeIf(node -> tileOf(node, epoch).isPresent());
    // A repair may have to move the instance's other nodes too.
    epoch
        .nodes()
        .forEach(
            (tile, node) -> {
              RunningCopy copy = running.get(tile);
              if (struck.contains(node.instance()) && (copy == null || !copy.node().equals(node))) {
                underRepair.add(node);
              }
            });
  }

  void onEvent(String tile, Event event) {
    if (event instanceof Event.PlanAdopted plan) {
      adopted.put(tile, plan.epoch());
      running.computeIfPresent(
          tile,
          (unused, copy) ->
              isKept(tile, copy, plan.epoch())
                  ? copy
                  : new RunningCopy(copy.node(), copy.application(), false));
    } else if (event instanceof Event.Started started) {
      TileStatus.Running node = new TileStatus.Running(started.instance(), started.node());
      down.remove(node);
      if (newest != null && tileOf(node, newest).equals(Optional.of(tile))) {
        underRepair.remove(node);
      }
      announced.remove(tile);
      Optional.ofNullable(adopted.get(tile))
          .flatMap(epoch -> applicationOf(node, epoch))
          .ifPresent(application -> running.put(tile, new RunningCopy(node, application, true)));
    } else if (event instanceof Event.Stopped) {
      RunningCopy copy = running.remove(tile);
      if (copy != null && !halted.contains(tile)) {
        onStop(tile, copy);
      }
    } else if (event instanceof Event.Notice notice && REPORTED_STOPS.contains(notice.kind())) {
      announced.add(tile);
    }
  }

  private void onStop(String tile, RunningCopy copy) {
    TileStatus.Running node = copy.node();
    Epoch epoch = newest;
    if (copy.keptByEveryPlan() && !announced.contains(tile)) {
      report(
          Invariant.HEALTHY_WORK,
          "tile " + tile + " stopped " + node.instance() + ", which its plan keeps");
    }
    if (epoch == null
        || epoch.number() != Objects.requireNonNull(adopted.get(tile)).number()
        || epoch.faults().tiles().contains(tile)
        || tileOf(node, epoch).isEmpty()
        || runs(node)) {
      return;
    }
    boolean planned = !announced.contains(tile) && !makesRoomForRepair(tile, epoch);
    for (TileStatus.Running other : down) {
      if (!other.instance().equals(node.instance())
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
    TileStatus.Running wanted = epoch.nodes().get(tile);
    return wanted != null
        && underRepair.stream().anyMatch(node -> node.instance().equals(wanted.instance()));
  }

  private boolean runs(TileStatus.Running node) {
    return running.values().stream().anyMatch(copy -> copy.node().equals(node));
  }

  private static boolean isKept(String tile, RunningCopy copy, Epoch epoch) {
    return tileOf(copy.node(), epoch).equals(Optional.of(tile))
        && epoch.applications().contains(copy.application());
  }

  private static Optional<String> tileOf(TileStatus.Running node, Epoch epoch) {
    List<String> tiles = epoch.result().plan().tilesOf(node.instance());
    return applicationOf(node, epoch)
        .map(application -> application.nodes().indexOf(node.node()))
        .filter(index -> index >= 0 && index < tiles.size())
        .map(tiles::get);
  }

  private static Optional<Application> applicationOf(TileStatus.Running node, Epoch epoch) {
    return epoch.applications().stream()
        .filter(
            application ->
                application.instances().stream()
                    .anyMatch(instance -> instance.name().equals(node.instance())))
        .findFirst();
  }

  private void report(Invariant invariant, String detail) {
    violations.accept(new InvariantViolation(invariant, detail));
  }
}

package retile.simulator.check;

import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import retile.api.host.Event;
import retile.api.model.FanSettings;
import retile.api.model.Instance;
import retile.api.model.Link;
import retile.api.model.Plan;
import retile.api.model.Problem;
import retile.api.status.Epoch;
import retile.api.status.FanState;
import retile.api.status.TileStatus;
import retile.fan.FanController;
import retile.scenario.Connectivity;
import retile.simulator.virtual.VirtualCluster;
import retile.tile.plan.ProtocolIntervals;

/** Compares what the tiles believe and run with what is really so, once faults have ended. */
public final class RecoveryCheck {
  /** How far a system has recovered. */
  public enum RecoveryState {
    /** The plan matches the faults, and all its nodes run. */
    RECOVERED,
    /** Not yet, though nothing prevents it. */
    PENDING,
    /** No recovery is promised in this state. */
    NOT_PROMISED
  }

  /** A state, and the first reason for it. */
  public record Finding(RecoveryState state, String reason) {}

  private final VirtualCluster cluster;
  private final Problem problem;
  private final Set<String> withoutState = new HashSet<>();

  /** Watches a cluster. */
  public RecoveryCheck(VirtualCluster cluster) {
    this.cluster = cluster;
    problem = cluster.peers().system().problem();
  }

  /** Notes which tiles have lost their vote with their state. */
  public void onEvent(String tile, Event event) {
    if (event instanceof Event.Notice notice && notice.kind().equals("state-lost")) {
      withoutState.add(tile);
    } else if (event instanceof Event.PlanAdopted) {
      withoutState.remove(tile);
    }
  }

  /**
   * Returns how long recovery may take: the longest readmission delay, with a wide margin for
   * solves.
   */
  public long limitMillis() {
    ProtocolIntervals intervals = cluster.peers().intervals();
    return 10_000
        + 100 * intervals.timeoutMillis()
        + 20 * intervals.solveLimitMillis()
        + intervals.startUpMillis();
  }

  /** Judges the system as it is now. */
  public Finding judge() {
    Map<String, TileStatus> live = new LinkedHashMap<>();
    for (String tile : cluster.tiles()) {
      Optional<TileStatus> status = cluster.tile(tile).status();
      if (!cluster.tile(tile).isCrashed() && (status.isEmpty() || cluster.tile(tile).isPaused())) {
        return new Finding(RecoveryState.PENDING, "tile " + tile + " is not up");
      }
      status.ifPresent(up -> live.put(tile, up));
    }
    Optional<Epoch> newest =
        live.values().stream()
            .flatMap(status -> status.epoch().stream())
            .max(Comparator.comparing(Epoch::number));
    Optional<String> mismatch =
        newest.isEmpty() ? Optional.of("there is no plan") : mismatch(live, newest.get());
    if (mismatch.isEmpty()) {
      return new Finding(RecoveryState.RECOVERED, "the plan matches the faults");
    }
    return obstacle(live.keySet(), newest)
        .map(reason -> new Finding(RecoveryState.NOT_PROMISED, reason))
        .orElse(new Finding(RecoveryState.PENDING, mismatch.get()));
  }

  private Optional<String> obstacle(Set<String> live, Optional<Epoch> newest) {
    Set<String> voters = new LinkedHashSet<>(cluster.tiles());
    newest.ifPresent(epoch -> voters.removeAll(epoch.faults().tiles()));
    int members = voters.size();
    String earliest = voters.iterator().next();
    voters.retainAll(live);
    voters.removeAll(withoutState);
    if (cluster.connectivity().isPartitioned() || !canAllTalk(live)) {
      return Optional.of("the network is split");
    } else if (!cluster.network().isClean()) {
      return Optional.of("the network is degraded");
    } else if (2 * voters.size() < members + (voters.contains(earliest) ? 0 : 1)) {
      return Optional.of("no quorum of members is left");
    } else if (newest.isPresent()
        && !cluster.peers().system().standIns()
        && !hasAllocator(newest.get(), voters)) {
      return Optional.of("no allocator is left");
    }
    return Optional.empty();
  }

  private boolean canAllTalk(Set<String> live) {
    Connectivity connectivity = cluster.connectivity();
    return problem.platform().links().stream()
        .filter(
            link ->
                live.contains(link.a())
                    && live.contains(link.b())
                    && !connectivity.carries(link.a(), link.b()))
        .allMatch(
            link ->
                live.stream()
                    .anyMatch(
                        relay ->
                            connectivity.carries(link.a(), relay)
                                && connectivity.carries(relay, link.b())));
  }

  private boolean hasAllocator(Epoch epoch, Set<String> voters) {
    return instances(epoch).stream()
        .filter(instance -> instance.application().isAllocator())
        .flatMap(instance -> epoch.result().plan().tilesOf(instance.name()).stream().limit(1))
        .anyMatch(voters::contains);
  }

  private Optional<String> mismatch(Map<String, TileStatus> live, Epoch newest) {
    Set<String> faulty = newest.faults().tiles();
    for (String tile : cluster.tiles()) {
      boolean mayBeBlamed = cluster.tile(tile).hasInjectedFault() && newest.blamed().contains(tile);
      if (faulty.contains(tile) == live.containsKey(tile) && !mayBeBlamed) {
        return Optional.of("the plan is wrong about tile " + tile);
      }
    }
    for (Link link : problem.platform().links()) {
      boolean cut =
          !cluster.connectivity().carries(link.a(), link.b())
              || !cluster.connectivity().carries(link.b(), link.a());
      if (!faulty.contains(link.a())
          && !faulty.contains(link.b())
          && cut != newest.faults().links().contains(link)) {
        return Optional.of("the plan is wrong about link " + link);
      }
    }
    Map<String, TileStatus.Running> planned = newest.nodes();
    for (TileStatus status : live.values()) {
      if (status.epoch().map(Epoch::number).orElse(0L) != newest.number()) {
        return Optional.of("tile " + status.tile() + " lacks epoch " + newest.number());
      } else if (!status.running().equals(Optional.ofNullable(planned.get(status.tile())))) {
        return Optional.of("tile " + status.tile() + " does not run what the plan says");
      }
    }
    return isFanDue(newest) && cluster.fan().orElseThrow().state() != FanState.RUNNING
        ? Optional.of("the fan does not run")
        : Optional.empty();
  }

  /** Returns whether the plan runs two sound controllers. */
  private boolean isFanDue(Epoch epoch) {
    Plan plan = epoch.result().plan();
    Optional<String> controller = cluster.peers().system().fan().map(FanSettings::controller);
    return instances(epoch).stream()
            .filter(instance -> controller.equals(Optional.of(instance.application().name())))
            .filter(
                instance ->
                    instance.application().component().equals(Optional.of(FanController.FACTORY)))
            .flatMap(instance -> plan.tilesOf(instance.name()).stream().limit(1))
            .filter(tile -> !cluster.tile(tile).hasInjectedFault())
            .count()
        >= 2;
  }

  private List<Instance> instances(Epoch epoch) {
    return epoch.problem(problem.platform()).instances();
  }
}

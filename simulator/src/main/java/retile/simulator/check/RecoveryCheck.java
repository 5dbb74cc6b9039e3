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
  /** How a system stands. */
  public enum Standing {
    /** The plan matches the faults, and all its nodes run. */
    RECOVERED,
    /** Not yet, though nothing prevents it. */
    PENDING,
    /** No recovery is promised in this state. */
    EXCUSED
  }

  /** A standing, and the first reason for it. */
  public record Finding(Standing standing, String reason) {}

  private final VirtualCluster world;
  private final Problem problem;
  private final Set<String> withoutState = new HashSet<>();

  /** Watches a world. */
  public RecoveryCheck(VirtualCluster world) {
    this.world = world;
    problem = world.roster().system().problem();
  }

  /** Notes which tiles have lost their vote with their state. */
  public void onEvent(String tile, Event event) {
    if (event instanceof Event.Notice notice && notice.kind().equals("state-lost")) {
      withoutState.add(tile);
    } else if (event instanceof Event.PlanAdopted) {
      withoutState.remove(tile);
    }
  }

  /** Returns how long recovery may take: the longest probation, with a wide margin for solves. */
  public long limitMillis() {
    ProtocolIntervals pace = world.roster().pace();
    return 10_000 + 100 * pace.timeout() + 20 * pace.solveLimit() + pace.startUp();
  }

  /** Judges the system as it is now. */
  public Finding judge() {
    Map<String, TileStatus> live = new LinkedHashMap<>();
    for (String tile : world.tiles()) {
      Optional<TileStatus> status = world.tile(tile).status();
      if (!world.tile(tile).isCrashed() && (status.isEmpty() || world.tile(tile).isPaused())) {
        return new Finding(Standing.PENDING, "tile " + tile + " is not up");
      }
      status.ifPresent(up -> live.put(tile, up));
    }
    Optional<Epoch> newest =
        live.values().stream()
            .flatMap(status -> status.epoch().stream())
            .max(Comparator.comparing(Epoch::number));
    Optional<String> gap =
        newest.isEmpty() ? Optional.of("there is no plan") : gap(live, newest.get());
    if (gap.isEmpty()) {
      return new Finding(Standing.RECOVERED, "the plan matches the faults");
    }
    return excuse(live.keySet(), newest)
        .map(reason -> new Finding(Standing.EXCUSED, reason))
        .orElse(new Finding(Standing.PENDING, gap.get()));
  }

  private Optional<String> excuse(Set<String> live, Optional<Epoch> newest) {
    Set<String> voters = new LinkedHashSet<>(world.tiles());
    newest.ifPresent(epoch -> voters.removeAll(epoch.faults().tiles()));
    int members = voters.size();
    String earliest = voters.iterator().next();
    voters.retainAll(live);
    voters.removeAll(withoutState);
    if (world.wiring().isPartitioned() || !canAllTalk(live)) {
      return Optional.of("the network is split");
    } else if (!world.network().isClean()) {
      return Optional.of("the network is degraded");
    } else if (2 * voters.size() < members + (voters.contains(earliest) ? 0 : 1)) {
      return Optional.of("no quorum of members is left");
    } else if (newest.isPresent()
        && !world.roster().system().standIns()
        && !hasAllocator(newest.get(), voters)) {
      return Optional.of("no allocator is left");
    }
    return Optional.empty();
  }

  private boolean canAllTalk(Set<String> live) {
    Connectivity wiring = world.wiring();
    return problem.platform().links().stream()
        .filter(
            link ->
                live.contains(link.a())
                    && live.contains(link.b())
                    && !wiring.carries(link.a(), link.b()))
        .allMatch(
            link ->
                live.stream()
                    .anyMatch(
                        relay ->
                            wiring.carries(link.a(), relay) && wiring.carries(relay, link.b())));
  }

  private boolean hasAllocator(Epoch epoch, Set<String> voters) {
    return instances(epoch).stream()
        .filter(instance -> instance.application().isAllocator())
        .flatMap(instance -> epoch.result().plan().tilesOf(instance.name()).stream().limit(1))
        .anyMatch(voters::contains);
  }

  private Optional<String> gap(Map<String, TileStatus> live, Epoch newest) {
    Set<String> faulty = newest.faults().tiles();
    for (String tile : world.tiles()) {
      boolean mayBeBlamed = world.tile(tile).isTampered() && newest.blamed().contains(tile);
      if (faulty.contains(tile) == live.containsKey(tile) && !mayBeBlamed) {
        return Optional.of("the plan is wrong about tile " + tile);
      }
    }
    for (Link link : problem.platform().links()) {
      boolean cut =
          !world.wiring().carries(link.a(), link.b())
              || !world.wiring().carries(link.b(), link.a());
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
    return isFanDue(newest) && world.fan().orElseThrow().state() != FanState.RUNNING
        ? Optional.of("the fan does not run")
        : Optional.empty();
  }

  /** Returns whether the plan runs two sound controllers. */
  private boolean isFanDue(Epoch epoch) {
    Plan plan = epoch.result().plan();
    Optional<String> controller = world.roster().system().fan().map(FanSettings::controller);
    return instances(epoch).stream()
            .filter(instance -> controller.equals(Optional.of(instance.application().name())))
            .filter(
                instance ->
                    instance.application().component().equals(Optional.of(FanController.FACTORY)))
            .flatMap(instance -> plan.tilesOf(instance.name()).stream().limit(1))
            .filter(tile -> !world.tile(tile).isTampered())
            .count()
        >= 2;
  }

  private List<Instance> instances(Epoch epoch) {
    return epoch.problem(problem.platform()).instances();
  }
}

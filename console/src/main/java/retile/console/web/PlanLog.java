package retile.console.web;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import retile.api.allocation.Result;
import retile.api.allocation.Score;
import retile.api.host.Event;
import retile.api.model.Faults;
import retile.api.model.Link;
import retile.api.model.Renames;
import retile.api.status.Epoch;
import retile.api.status.TileStatus;

/** The latest plans: what changed with each, and how long that took. Not thread-safe. */
final class PlanLog {
  static final int MOST_KEPT = 100;

  /**
   * One plan.
   *
   * @param changes how its input differs from that of the plan before, in words
   * @param causes what was done to the demo to bring it about, oldest first
   * @param runningMillis when all its nodes, or a later plan's, were seen to run
   */
  record PlanRecord(
      long epoch,
      long millis,
      String solver,
      double solveMillis,
      Score score,
      List<String> changes,
      List<InjectedFaults.InjectedFault> causes,
      OptionalLong runningMillis) {
    /** Returns the time from the earliest cause until the nodes ran. */
    OptionalLong recoveryMillis() {
      return causes.isEmpty() || runningMillis.isEmpty()
          ? OptionalLong.empty()
          : OptionalLong.of(runningMillis.getAsLong() - causes.get(0).millis());
    }

    PlanRecord runningSince(long now) {
      return new PlanRecord(
          epoch, millis, solver, solveMillis, score, changes, causes, OptionalLong.of(now));
    }
  }

  private final List<PlanRecord> rows = new ArrayList<>();
  private final Map<String, Set<TileStatus.Running>> running = new HashMap<>();
  private Map<String, List<TileStatus.Running>> wanted = Map.of();
  private Histogram recoveries = Histogram.EMPTY;
  private Optional<Epoch> newest = Optional.empty();

  void adopt(long millis, Epoch epoch, InjectedFaults causes) {
    Faults before = newest.map(Epoch::faults).orElse(Faults.NONE);
    List<InjectedFaults.InjectedFault> answered = causes.answeredBy(before, epoch.faults());
    Result result = epoch.result();
    if (rows.size() == MOST_KEPT) {
      rows.remove(0);
    }
    rows.add(
        new PlanRecord(
            epoch.number(),
            millis,
            result.solver(),
            result.millis(),
            result.score(),
            newest.map(last -> changes(last, epoch)).orElse(List.of()),
            // Faults that are there from the start have no recovery.
            newest.isEmpty() ? List.of() : answered,
            OptionalLong.empty()));
    newest = Optional.of(epoch);
    wanted = epoch.nodesByTile();
    completeRecoveries(millis);
  }

  void started(long millis, String tile, Event.Started node) {
    runningOn(tile).add(new TileStatus.Running(node.instance(), node.node()));
    completeRecoveries(millis);
  }

  void stopped(String tile, Event.Stopped node) {
    runningOn(tile).remove(new TileStatus.Running(node.instance(), node.node()));
  }

  /** Follows a node that goes on under another name. */
  void renamed(long millis, String tile, Event.Notice notice) {
    if (notice.fields().get("from") instanceof String from
        && notice.fields().get("instance") instanceof String instance
        && notice.fields().get("node") instanceof String node
        && runningOn(tile).remove(new TileStatus.Running(from, node))) {
      started(millis, tile, new Event.Started(instance, node));
    }
  }

  /** A process that is killed reports no stop. */
  void crashed(String tile) {
    running.remove(tile);
  }

  private Set<TileStatus.Running> runningOn(String tile) {
    return running.computeIfAbsent(tile, unused -> new HashSet<>());
  }

  private void completeRecoveries(long millis) {
    if (wanted.entrySet().stream()
        .allMatch(it -> runningOn(it.getKey()).containsAll(it.getValue()))) {
      for (int at = rows.size() - 1; at >= 0 && rows.get(at).runningMillis().isEmpty(); at--) {
        PlanRecord row = rows.get(at).runningSince(millis);
        rows.set(at, row);
        if (row.causes().stream().anyMatch(InjectedFaults.InjectedFault::isFault)) {
          recoveries = recoveries.with(row.recoveryMillis().orElseThrow());
        }
      }
    }
  }

  private static List<String> changes(Epoch before, Epoch after) {
    List<String> changes = new ArrayList<>();
    for (Object part : InjectedFaults.added(before.faults(), after.faults())) {
      boolean blamed = after.blamed().contains(part.toString()) && !(part instanceof Link);
      changes.add(named(part) + (blamed ? " blamed" : " faulty"));
    }
    for (Object part : InjectedFaults.added(after.faults(), before.faults())) {
      if (after
          .configuration()
          .filter(
              now ->
                  part instanceof Link gone ? !now.platform().has(gone) : !now.has(part.toString()))
          .isPresent()) {
        continue;
      }
      // A plan lists no link of a faulty tile, cut or not.
      if (!(part instanceof Link link)
          || Collections.disjoint(after.faults().tiles(), List.of(link.a(), link.b()))) {
        changes.add(named(part) + " back");
      }
    }
    after.cordoned().stream()
        .filter(tile -> !before.cordoned().contains(tile))
        .forEach(tile -> changes.add(named(tile) + " cordoned"));
    before.cordoned().stream()
        .filter(tile -> !after.cordoned().contains(tile))
        .forEach(tile -> changes.add(named(tile) + " uncordoned"));
    after.held().stream()
        .filter(instance -> !before.held().contains(instance))
        .forEach(instance -> changes.add(instance + " held back"));
    before.held().stream()
        .filter(instance -> !after.held().contains(instance))
        .forEach(instance -> changes.add(instance + " released"));
    Renames renames = Renames.between(before.applications(), after.applications());
    List<String> wereActive =
        before.active().values().stream().flatMap(name -> renames.of(name).stream()).toList();
    after.active().values().stream()
        .filter(instance -> !wereActive.contains(instance))
        .forEach(instance -> changes.add(instance + " active"));
    after
        .avoided()
        .forEach(
            (application, tiles) -> {
              if (!tiles.equals(before.avoided().get(application))) {
                changes.add(
                    application
                        + (tiles.isEmpty()
                            ? " fails everywhere"
                            : " avoids " + String.join(", ", tiles)));
              }
            });
    if (!before.configuration().equals(after.configuration())) {
      changes.add("system changed");
    }
    if (!before.applications().equals(after.applications())) {
      changes.add("applications changed");
    }
    return changes;
  }

  private static String named(Object part) {
    return (part instanceof Link ? "link " : "tile ") + part;
  }

  Optional<Epoch> newest() {
    return newest;
  }

  List<PlanRecord> rows() {
    return List.copyOf(rows);
  }

  /** Returns the recovery times of all plans so far that answered a fault. */
  Histogram recoveries() {
    return recoveries;
  }
}

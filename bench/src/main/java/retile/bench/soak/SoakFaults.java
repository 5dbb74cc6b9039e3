package retile.bench.soak;

import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The faults, alone and around a change. */
final class SoakFaults {
  private enum Blow {
    KILL,
    FREEZE,
    PARTITION
  }

  private final SoakCluster cluster;
  private final SoakSteps steps;
  private final SoakJournal journal;
  private final SoakChoices choices;

  SoakFaults(SoakCluster cluster, SoakSteps steps, SoakJournal journal, SoakChoices choices) {
    this.cluster = cluster;
    this.steps = steps;
    this.journal = journal;
    this.choices = choices;
  }

  void kill() throws IOException {
    lose(Blow.KILL);
  }

  void freeze() throws IOException {
    lose(Blow.FREEZE);
  }

  void partition() throws IOException {
    lose(Blow.PARTITION);
  }

  /** Cuts the link between two tiles, in one direction or both. */
  void cutLink() throws IOException {
    List<String> ends = victims(2, false);
    boolean both = choices.chance(0.5);
    steps.run(
        "cut-link",
        ends.get(0) + (both ? " <-> " : " -> ") + ends.get(1),
        scope -> {
          scope.fail(ends);
          cluster.network().cut(ends.subList(0, 1), ends.subList(1, 2));
          if (both) {
            cluster.network().cut(ends.subList(1, 2), ends.subList(0, 1));
          }
          pauseTimeouts(2, 6);
        });
  }

  /** Splits the network into pairs, so that no part has a quorum. */
  void split() throws IOException {
    List<String> tiles = choices.shuffled(cluster.system().tiles);
    steps.run(
        "split",
        "into pairs of " + tiles,
        scope -> {
          scope.fail(tiles);
          for (int first = 0; first < tiles.size(); first += 2) {
            isolate(tiles.subList(first, Math.min(first + 2, tiles.size())));
          }
          pauseTimeouts(3, 8);
        });
  }

  /** Kills a tile while the disks are slow, since only a plan makes the others wait for theirs. */
  void slowDisks() throws IOException {
    List<String> lost = victims(1, true);
    steps.run(
        "slow-disks",
        "",
        scope -> {
          slowDown();
          pauseTimeouts(1, 3);
          strike(Blow.KILL, lost, scope);
          steps.awaitRepair(lost);
        });
  }

  /**
   * Sometimes troubles the change that follows: with slow disks, a machine that is away, or one
   * that fails in the middle of it.
   */
  void accompany(StepScope scope, Collection<String> spared) throws IOException {
    List<String> lost =
        choices.shuffled(cluster.system().tiles).stream()
            .filter(tile -> !spared.contains(tile) && !choices.spares(tile))
            .limit(1)
            .toList();
    Blow blow = choices.oneOf(List.of(Blow.values()));
    double delaySeconds = choices.between(0.5, 3);
    switch (choices.troubleForChange()) {
      case SLOW_DISKS -> slowDown();
      case AWAY -> {
        strike(blow, lost, scope);
        steps.awaitRepair(lost);
      }
      case MIDWAY -> {
        scope.fail(lost);
        cluster.after(delaySeconds, () -> strike(blow, lost, scope));
      }
      case NONE -> {}
    }
  }

  /** Loses one tile or two, either for about a timeout or until their work runs elsewhere. */
  private void lose(Blow blow) throws IOException {
    List<String> lost = victims(choices.chance(0.3) ? 2 : 1, blow == Blow.KILL);
    boolean brief = choices.chance(0.25);
    steps.run(
        blow.name().toLowerCase(Locale.ROOT),
        lost + (brief ? " briefly" : ""),
        scope -> {
          strike(blow, lost, scope);
          if (!brief) {
            steps.awaitRepair(lost);
          }
          pauseTimeouts(0.2, 2.5);
        });
  }

  private void strike(Blow blow, List<String> tiles, StepScope scope) throws IOException {
    journal.say("  " + blow.name().toLowerCase(Locale.ROOT) + " " + tiles);
    scope.fail(tiles);
    switch (blow) {
      case KILL -> tiles.forEach(tile -> cluster.machine(tile).kill());
      case FREEZE -> {
        for (String tile : tiles) {
          cluster.machine(tile).freeze();
        }
      }
      case PARTITION -> isolate(tiles);
    }
  }

  private void isolate(List<String> tiles) throws IOException {
    List<String> others =
        Stream.concat(Stream.of(SoakNetwork.OPERATOR), cluster.system().tiles.stream())
            .filter(host -> !tiles.contains(host))
            .toList();
    cluster.network().cut(tiles, others);
    cluster.network().cut(others, tiles);
  }

  private void slowDown() throws IOException {
    List<String> slow =
        choices
            .shuffled(cluster.system().tiles)
            .subList(
                0,
                choices.oneOf(
                    List.of(1, 3, SoakSystem.MACHINES - 1, cluster.system().tiles.size())));
    int millis = (int) choices.between(50, 400);
    journal.say("  each sync takes " + millis + " ms on " + slow);
    for (String tile : slow) {
      cluster.machine(tile).delaySyncs(millis);
    }
  }

  /** Half of the time, the first is a tile with fenced work. */
  private List<String> victims(int count, boolean ends) {
    List<String> fenced = cluster.observer().tilesOf(choices.oneOf(List.of("ledger", "pilot")));
    return Stream.concat(
            choices.chance(0.5) ? fenced.stream().limit(1) : Stream.empty(),
            choices.shuffled(cluster.system().tiles).stream())
        .filter(tile -> !ends || !choices.spares(tile))
        .distinct()
        .limit(count)
        .toList();
  }

  private void pauseTimeouts(double least, double most) throws IOException {
    cluster.pause(choices.between(least, most) * cluster.timeoutSeconds());
  }
}

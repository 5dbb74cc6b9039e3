package retile.bench.soak;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** The operator's changes to the machines, their settings and their processes. */
final class MachineChanges {
  private static final int REMOVED_STATUS = 78;

  private final SoakCluster cluster;
  private final SoakSystem system;
  private final SoakSteps steps;
  private final SoakFaults faults;
  private final SoakJournal journal;
  private final SoakChoices choices;
  private final int shortestTimeoutMillis;

  MachineChanges(
      SoakCluster cluster,
      SoakSteps steps,
      SoakFaults faults,
      SoakJournal journal,
      SoakChoices choices) {
    this.cluster = cluster;
    this.steps = steps;
    this.faults = faults;
    this.journal = journal;
    this.choices = choices;
    system = cluster.system();
    shortestTimeoutMillis = system.timeoutMillis;
  }

  /** Starts the new cluster. */
  void boot() throws IOException {
    steps.run(
        "first-start",
        "",
        scope -> {
          scope.stopsAll = true;
          scope.fail(system.tiles);
        });
  }

  /** Adds a sixth machine, and then removes another. */
  void addAndRemove() throws IOException {
    steps.run(
        "add-machine",
        "",
        scope -> {
          faults.accompany(scope, List.of());
          join(scope);
        });
    String tile = anyButFirst();
    steps.run(
        "remove-machine",
        tile,
        scope -> {
          SoakMachine machine = leave(tile, scope);
          steps.apply();
          seeOff(machine);
        });
  }

  /** Adds a machine and removes another in one change. */
  void replace() throws IOException {
    String tile = anyButFirst();
    steps.run(
        "replace-machine",
        tile,
        scope -> {
          SoakMachine machine = leave(tile, scope);
          join(scope);
          seeOff(machine);
        });
  }

  /** Changes every tile's capacity and leaves one tile none, and then gives that back. */
  void capacity() throws IOException {
    String tile = choices.oneOf(system.tiles);
    steps.run(
        "capacity",
        "none on " + tile,
        scope -> {
          scope.vacated.add(tile);
          faults.accompany(scope, List.of(tile));
          system.full.add(tile);
          system.cpu = (int) choices.between(8, 16);
          steps.apply();
          journal.expect(
              SoakCheck.COMMANDS,
              cluster.await(
                  () -> cluster.copies().all().stream().noneMatch(copy -> copy.tile().equals(tile)),
                  60),
              () -> tile + " still runs a program");
        });
    steps.run(
        "capacity",
        "back on " + tile,
        scope -> {
          system.full.clear();
          steps.apply();
        });
  }

  void address() throws IOException {
    String tile = anyButFirst();
    steps.run(
        "address",
        "of " + tile,
        scope -> {
          String old = cluster.network().addressOf(tile);
          cluster.network().addAddress(tile);
          steps.apply("--host", tile + "=" + cluster.network().addressOf(tile));
          cluster.pause(2 * cluster.timeoutSeconds());
          cluster.network().removeAddress(tile, old);
        });
  }

  /** Changes to another timeout, of up to twice the shortest. */
  void timing() throws IOException {
    int millis =
        choices.oneOf(
            Stream.of(2, 3, 4)
                .map(halves -> shortestTimeoutMillis * halves / 2)
                .filter(each -> each != system.timeoutMillis)
                .toList());
    steps.run(
        "timing",
        "to a timeout of " + millis + " ms",
        scope -> {
          faults.accompany(scope, List.of());
          system.timeoutMillis = millis;
          steps.apply();
        });
  }

  /** A machine that has missed the rotation gets the key by hand, as the command advises. */
  void rotateKey() throws IOException {
    steps.run(
        "rotate-key",
        "",
        scope -> {
          Path key = cluster.operatorFolder().resolve("cluster.key");
          String old = Files.readString(key);
          faults.accompany(scope, List.of());
          String away =
              steps
                  .command("rotate-key", List.of())
                  .out()
                  .lines()
                  .filter(line -> line.startsWith("Away"))
                  .findFirst()
                  .orElse("");
          for (String tile : away.split("\\W+", -1)) {
            if (system.tiles.contains(tile)) {
              journal.expect(
                  SoakCheck.COMMANDS, scope.failing.contains(tile), () -> tile + " was shut out");
              SoakCluster.copy(key, cluster.machine(tile).folder());
            }
          }
          journal.expect(
              SoakCheck.COMMANDS, !Files.readString(key).equals(old), () -> "the key is the same");
        });
  }

  /** Restarts one machine at a time, as an upgrade does. */
  void restartEach() throws IOException {
    for (String tile : choices.shuffled(system.tiles)) {
      if (!choices.spares(tile)) {
        steps.run(
            "restart",
            tile,
            scope -> {
              scope.failing.add(tile);
              cluster.machine(tile).terminate();
              steps.awaitEnd(cluster.machine(tile), 0);
            });
      }
    }
  }

  /**
   * Stops the cluster, which must end every program and not shrink the members, and starts it
   * again.
   */
  void stopAndStart() throws IOException {
    steps.run(
        "stop",
        "and start",
        scope -> {
          scope.stopsAll = true;
          cluster.machines().forEach(SoakMachine::allowEnd);
          steps.command("stop", List.of());
          for (SoakMachine machine : cluster.machines()) {
            steps.awaitEnd(machine, 0);
          }
          List<String> members = cluster.observer().newestPlan().get("members").texts();
          journal.expect(
              SoakCheck.COMMANDS,
              members.containsAll(system.tiles) && cluster.copies().all().isEmpty(),
              () ->
                  "after stop the members are "
                      + members
                      + ", and "
                      + cluster.copies().all().size()
                      + " programs run");
        });
  }

  private void join(StepScope scope) throws IOException {
    SoakMachine machine = cluster.addMachine();
    // It is faulty in the plan that adds it.
    scope.failing.add(machine.name());
    steps.apply("--host", machine.name() + "=" + cluster.network().addressOf(machine.name()));
    SoakCluster.copy(cluster.operatorFolder(), machine.folder());
    machine.start();
  }

  /** Takes a machine out of the system file. Half of them have died before. */
  private SoakMachine leave(String tile, StepScope scope) throws IOException {
    SoakMachine machine = cluster.machine(tile);
    scope.vacated.add(tile);
    machine.allowEnd();
    if (choices.chance(0.5)) {
      journal.say("  kill [" + tile + "]");
      scope.fail(List.of(tile));
      machine.kill();
      steps.awaitRepair(List.of(tile));
    }
    system.tiles.remove(tile);
    return machine;
  }

  /**
   * A removed machine's process must end by itself. When it is started again, it must run nothing.
   */
  private void seeOff(SoakMachine machine) throws IOException {
    if (machine.isRunning()) {
      steps.awaitEnd(machine, REMOVED_STATUS);
    }
    journal.say("  the removed " + machine.name() + " comes back");
    machine.start();
    machine.allowEnd();
    BooleanSupplier works =
        () -> cluster.copies().all().stream().anyMatch(copy -> copy.tile().equals(machine.name()));
    cluster.await(() -> !machine.isRunning() || works.getAsBoolean(), 60);
    journal.expect(
        SoakCheck.COMMANDS,
        !works.getAsBoolean(),
        () -> "the removed " + machine.name() + " runs a program");
    steps.awaitEnd(machine, REMOVED_STATUS);
  }

  private String anyButFirst() {
    return choices.oneOf(
        system.tiles.stream().filter(tile -> !tile.equals(SoakSystem.FIRST)).toList());
  }
}

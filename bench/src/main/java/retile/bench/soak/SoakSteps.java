package retile.bench.soak;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Runs one step at a time: a disturbance, its end, the wait for a healthy cluster, and the checks.
 */
final class SoakSteps {
  /** The cluster does not become healthy, whatever is tried. */
  static final class ClusterStuckException extends IOException {
    private static final long serialVersionUID = 1;

    ClusterStuckException(String cause) {
      super(cause);
    }
  }

  /** What a step does. It first says in the scope what that may disturb. */
  interface Disturbance {
    void run(StepScope scope) throws IOException;
  }

  private static final double PATIENCE_SECONDS = 120;
  private static final int TRIES_OF_A_COMMAND = 4;

  private final SoakCluster cluster;
  private final SoakJournal journal;
  private final ResourceSampler resources;
  private String deployedDigest = "";
  private long releasedEpoch;

  SoakSteps(SoakCluster cluster, SoakJournal journal, ResourceSampler resources) {
    this.cluster = cluster;
    this.journal = journal;
    this.resources = resources;
  }

  void run(String kind, String detail, Disturbance disturbance) throws IOException {
    journal.begin(kind, detail);
    int findings = journal.findings();
    double start = journal.seconds();
    disturbance.run(cluster.observer().scope());
    endFaults();
    String trouble = awaitHealthy();
    if (!journal.expect(SoakCheck.RECOVERY, trouble.isEmpty(), () -> "not healthy: " + trouble)) {
      keepEvidence(true);
      restartAll();
    } else if (journal.findings() > findings) {
      keepEvidence(false);
    }
    cluster.discardRemoved();
    cluster.observer().endStep();
    journal.say(
        String.format(
            Locale.ROOT,
            "  healthy after %.1f s, in epoch %d",
            journal.seconds() - start,
            cluster.observer().newestPlan().get("epoch").number()));
    resources.sample(cluster);
  }

  /**
   * Runs a command until it succeeds. While tiles fail it may need several tries, as it would for
   * an operator. Otherwise a first failure is a finding.
   */
  SoakCluster.CommandOutcome command(String name, List<String> arguments) throws IOException {
    for (int tries = 1; ; tries++) {
      SoakCluster.CommandOutcome outcome = cluster.operate(name, arguments);
      boolean last = tries == TRIES_OF_A_COMMAND;
      if (outcome.status() == 0) {
        journal.pass(SoakCheck.COMMANDS);
        return outcome;
      }
      if (last
          || (tries == 1 && (outcome.status() != 1 || !cluster.observer().scope().hasFaults))) {
        journal.fail(
            SoakCheck.COMMANDS,
            name
                + " exited with status "
                + outcome.status()
                + " at try "
                + tries
                + ": "
                + outcome.err().strip().replace('\n', ' '));
      }
      if (last) {
        return outcome;
      }
      cluster.pause(3 * cluster.timeoutSeconds());
      releaseHeld();
    }
  }

  /** Applies the wanted system, and gives up the cluster if it will not take it. */
  void apply(String... options) throws IOException {
    List<String> arguments =
        Stream.concat(Stream.of(cluster.writeSystem()), Stream.of(options)).toList();
    if (command("apply", arguments).status() != 0) {
      keepEvidence(true);
      throw new ClusterStuckException("apply keeps failing");
    }
  }

  /** From now on, a cluster is healthy only if every machine lists this deployed jar. */
  void expectDeployed(String digest) {
    deployedDigest = digest;
  }

  /** Waits until all the work runs without some tiles. */
  void awaitRepair(Collection<String> lost) throws IOException {
    Supplier<String> trouble =
        () ->
            cluster.observer().newestPlan().get("faults").get("tiles").texts().containsAll(lost)
                ? workTrouble(lost)
                : "no plan has these faults";
    boolean repaired = awaitNoTrouble(trouble, journal.seconds() + PATIENCE_SECONDS);
    if (!journal.expect(
        SoakCheck.RECOVERY, repaired, () -> "no repair without " + lost + ": " + trouble.get())) {
      keepEvidence(false);
    }
  }

  /** Waits for a process that has been asked to end, and kills it if it does not. */
  void awaitEnd(SoakMachine machine, int status) throws IOException {
    boolean ended = cluster.await(() -> !machine.isRunning(), PATIENCE_SECONDS / 2);
    journal.expect(
        SoakCheck.COMMANDS,
        ended && machine.exitStatus() == status,
        () ->
            machine.name()
                + (ended ? " exited with status " + machine.exitStatus() : " does not end"));
    machine.kill();
  }

  private void endFaults() throws IOException {
    cluster.hurry();
    cluster.network().mend();
    for (SoakMachine machine : cluster.machines()) {
      machine.delaySyncs(0);
      machine.start();
    }
  }

  /** Returns what is still wrong when patience ends, or nothing. */
  private String awaitHealthy() throws IOException {
    double end = journal.seconds() + PATIENCE_SECONDS;
    String trouble = "it does not stay calm";
    while (journal.seconds() < end) {
      if (!awaitNoTrouble(this::visibleTrouble, end)) {
        return visibleTrouble();
      }
      // A fault takes a timeout to show.
      if (!cluster.await(() -> !visibleTrouble().isEmpty(), 1.5 * cluster.timeoutSeconds())) {
        trouble = statusTrouble() + visibleTrouble();
        if (trouble.isEmpty()) {
          break;
        }
      }
    }
    return trouble;
  }

  private boolean awaitNoTrouble(Supplier<String> trouble, double endSeconds) throws IOException {
    while (!cluster.await(() -> trouble.get().isEmpty(), 1)) {
      if (journal.seconds() > endSeconds) {
        return false;
      }
      releaseHeld();
    }
    return true;
  }

  /**
   * So many tiles die under an instance that it is held back, which would last for up to 43
   * minutes.
   */
  private void releaseHeld() throws IOException {
    SoakJson plan = cluster.observer().newestPlan();
    List<String> held = plan.get("held").texts();
    if (!held.isEmpty()
        && plan.get("epoch").number() > releasedEpoch
        && cluster.operate("release", held).status() == 0) {
      releasedEpoch = plan.get("epoch").number();
    }
  }

  private String visibleTrouble() {
    SoakJson faults = cluster.observer().newestPlan().get("faults");
    if (!faults.get("tiles").items().isEmpty() || !faults.get("links").items().isEmpty()) {
      return "the plan has the faults " + faults.text();
    }
    return cluster.machines().stream()
        .filter(machine -> !hasDeployedJar(machine))
        .findFirst()
        .map(machine -> machine.name() + " lacks the deployed jar")
        .orElseGet(() -> workTrouble(List.of()));
  }

  private boolean hasDeployedJar(SoakMachine machine) {
    return deployedDigest.isEmpty()
        || Files.exists(
            machine
                .folder()
                .resolve("state/" + machine.name() + "/releases/" + deployedDigest + ".jar"));
  }

  /** Compares the processes that really run with the plan and the wanted system. */
  private String workTrouble(Collection<String> ignoredTiles) {
    LiveCopies copies = cluster.copies();
    SoakSystem system = cluster.system();
    List<WitnessLine> all =
        copies.all().stream().filter(copy -> !ignoredTiles.contains(copy.tile())).toList();
    for (String program : SoakSystem.PROGRAMS) {
      List<String> planned = cluster.observer().tilesOf(program);
      List<String> running =
          all.stream()
              .filter(copy -> copy.application().equals(program))
              .map(WitnessLine::tile)
              .sorted()
              .toList();
      if (planned.size() != system.replicasOf(program)
          || !running.equals(planned)
          || !system.tiles.containsAll(planned)) {
        return program + " is planned on " + planned + " and runs on " + running;
      }
    }
    return all.stream()
        .filter(
            copy -> !copies.isReady(copy) || copy.number() != system.versionOf(copy.application()))
        .findFirst()
        .map(
            copy ->
                copy.copy() + " is not ready in version " + system.versionOf(copy.application()))
        .orElse(all.stream().anyMatch(copies::isActive) ? "" : "no replica of pilot is active");
  }

  private String statusTrouble() throws IOException {
    SoakCluster.CommandOutcome outcome = cluster.operate("status", List.of("--check", "--json"));
    SoakJson status = SoakJson.parse(outcome.out());
    if (outcome.status() != 0) {
      return "status says: " + outcome.err().strip();
    }
    for (String tile : cluster.system().tiles) {
      SoakJson process = status.get("nodes").get(tile);
      if (!List.of("up", "drained").contains(process.get("state").text())
          || !process.get("epoch").equals(status.get("epoch"))) {
        return "status has "
            + tile
            + " as "
            + process.get("state").text()
            + " in epoch "
            + process.get("epoch").text();
      }
    }
    if (!Set.copyOf(status.get("voters").texts()).equals(Set.copyOf(cluster.system().tiles))) {
      return "the voters are " + status.get("voters").text();
    }
    return "";
  }

  private void keepEvidence(boolean withThreads) throws IOException {
    Path folder =
        Files.createDirectories(cluster.folder().resolve("evidence-" + journal.stepNumber()));
    Files.writeString(
        folder.resolve("status.txt"),
        cluster.operate("status", List.of()).out(),
        StandardOpenOption.CREATE,
        StandardOpenOption.APPEND);
    for (SoakMachine machine : cluster.machines()) {
      Path state = machine.folder().resolve("state/" + machine.name() + "/tile.state");
      if (Files.exists(state)) {
        Files.copy(
            state, folder.resolve(machine.name() + ".state"), StandardCopyOption.REPLACE_EXISTING);
      }
      if (withThreads && machine.isRunning()) {
        Files.writeString(
            folder.resolve(machine.name() + ".threads"), cluster.inspect(machine, "Thread.print"));
      }
    }
  }

  /** Tries to go on after a finding: first with the long-lived process spared, and then without. */
  private void restartAll() throws IOException {
    cluster.observer().scope().fail(cluster.system().tiles);
    cluster.observer().scope().stopsAll = true;
    cluster.discardRemoved();
    for (String spared : List.of(SoakSystem.FIRST, "")) {
      journal.say("  restarting all processes" + (spared.isEmpty() ? "" : " but " + spared));
      cluster.machines().stream()
          .filter(machine -> !machine.name().equals(spared))
          .forEach(SoakMachine::kill);
      endFaults();
      if (awaitHealthy().isEmpty()) {
        return;
      }
    }
    throw new ClusterStuckException("restarts do not help");
  }
}

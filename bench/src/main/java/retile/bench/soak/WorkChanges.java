package retile.bench.soak;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.jar.JarFile;
import retile.cluster.deploy.BundleRelease;

/** The operator's changes to what runs, and where. */
final class WorkChanges {
  private final SoakCluster cluster;
  private final SoakSystem system;
  private final SoakSteps steps;
  private final SoakFaults faults;
  private final SoakJournal journal;
  private final SoakChoices choices;

  WorkChanges(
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
  }

  void update() throws IOException {
    update(choices.chance(0.4) ? "web" : choices.oneOf(SoakSystem.PROGRAMS));
  }

  /** The update must be taken back, and the replica that it has not reached must run on. */
  void badUpdate() throws IOException {
    SoakSystem.Defect defect =
        choices.oneOf(
            List.of(
                SoakSystem.Defect.EXITS, SoakSystem.Defect.UNHEALTHY, SoakSystem.Defect.MISSPELT));
    List<WitnessLine> before = copiesOf("web");
    steps.run(
        "bad-update",
        defect.name().toLowerCase(Locale.ROOT),
        scope -> {
          scope.changed.add("web");
          faults.accompany(scope, List.of());
          system.defect = defect;
          String file = cluster.writeSystem();
          system.defect = SoakSystem.Defect.NONE;
          int status = cluster.operate("apply", List.of(file)).status();
          journal.expect(
              SoakCheck.COMMANDS, status == 1, () -> "a bad update exited with status " + status);
          if (status == 0) {
            steps.apply();
          } else if (!scope.hasFaults) {
            journal.expect(
                SoakCheck.HEALTHY_WORK,
                !Collections.disjoint(before, copiesOf("web")),
                () -> "a bad update ended both replicas");
          }
        });
  }

  /** Updates, and then returns to the version before. */
  void rollBack() throws IOException {
    int earlier = system.versionOf("web");
    update("web");
    steps.run(
        "rollback",
        "web to version " + earlier,
        scope -> {
          scope.changed.add("web");
          system.versions.put("web", earlier);
          steps.command("versions", List.of());
          steps.command("rollback", List.of());
        });
  }

  /** Goes to two replicas and back. The first must run on. */
  void scale() throws IOException {
    for (int replicas : List.of(2, 1)) {
      steps.run(
          "replicas",
          "of db to " + replicas,
          scope -> {
            faults.accompany(scope, List.of());
            scope.changed.add("db-2");
            system.dbReplicas = replicas;
            steps.apply();
          });
    }
  }

  void drain() throws IOException {
    String tile = choices.oneOf(system.tiles);
    steps.run(
        "drain",
        tile,
        scope -> {
          scope.vacated.add(tile);
          faults.accompany(scope, List.of(tile));
          steps.command("drain", List.of(tile, "--no-drop"));
          journal.expect(
              SoakCheck.COMMANDS,
              cluster.copies().all().stream().noneMatch(copy -> copy.tile().equals(tile)),
              () -> tile + " still runs a program");
        });
    steps.run("undrain", tile, scope -> steps.command("undrain", List.of(tile)));
  }

  void rebalance() throws IOException {
    steps.run(
        "rebalance",
        "",
        scope -> {
          scope.moves = true;
          faults.accompany(scope, List.of());
          steps.command("rebalance", List.of());
        });
  }

  /** Deploys a new version of the bundle that {@code led} runs from. */
  void deploy() throws IOException {
    steps.run(
        "deploy",
        "",
        scope -> {
          Path jar =
              Files.copy(
                  cluster.build().resolve("lib/export/tile/retile.app.led.jar"),
                  cluster.folder().resolve("led.jar"),
                  StandardCopyOption.REPLACE_EXISTING);
          try (FileSystem zip = FileSystems.newFileSystem(jar)) {
            Path manifest = zip.getPath(JarFile.MANIFEST_NAME);
            Files.writeString(
                manifest,
                Files.readString(manifest)
                    .replaceFirst(
                        "Bundle-Version: \\S+", "Bundle-Version: 1.0." + journal.stepNumber()));
          }
          faults.accompany(scope, List.of());
          boolean deployed = steps.command("deploy", List.of(jar.toString())).status() == 0;
          steps.expectDeployed(deployed ? BundleRelease.digestOf(jar) : "");
        });
  }

  private void update(String program) throws IOException {
    steps.run(
        "update",
        program,
        scope -> {
          scope.changed.add(program);
          faults.accompany(scope, List.of());
          system.versions.put(program, journal.stepNumber());
          steps.apply();
        });
  }

  private List<WitnessLine> copiesOf(String program) {
    return cluster.copies().all().stream()
        .filter(copy -> copy.application().equals(program))
        .toList();
  }
}

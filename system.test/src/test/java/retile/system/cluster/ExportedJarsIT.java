package retile.system.cluster;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarFile;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import retile.cli.CommandResult;
import retile.deploy.folder.SampleBundles;

/** The two jars that Bnd exports, copied away from the build and run with {@code java -jar}. */
@DisabledOnOs(OS.WINDOWS)
@Tag("paired")
class ExportedJarsIT {
  private static final String SYSTEM =
      """
      platform: {mesh: 1x3}
      applications:
        - {name: controller, replicas: 2, component: fan.controller}
      fan: {controller: controller, hold: 10s}
      """
          + TestProcesses.TIMING;

  @TempDir Path scratch;
  private TestProcesses processes;
  private Path temporary;

  @BeforeEach
  void copyTheJars() throws IOException {
    processes = new TestProcesses(scratch);
    temporary = Files.createDirectory(scratch.resolve("tmp"));
    for (String jar : List.of("node.jar", "demo.jar")) {
      Files.copy(Path.of("../launch/target", jar), scratch.resolve(jar));
    }
  }

  @AfterEach
  void stop() {
    processes.close();
  }

  @Test
  void nodeJarJoinsAClusterRunsItsWorkAndHandsItOver() throws Exception {
    Path folder = processes.init("my cluster", SYSTEM, 4);
    processes.start(folder, "2");
    processes.start(folder, "3");
    for (String name : List.of("1", "fan")) {
      processes
          .start(
              name,
              java(
                  "node.jar",
                  "-Dretile.cluster=my cluster",
                  "-Dretile.node=" + name,
                  "-Duser.language=" + (name.equals("1") ? "ar" : "de"),
                  "-Duser.country=" + (name.equals("1") ? "EG" : "DE"),
                  "-Dretile.json=true"))
          .getOutputStream()
          .close();
    }

    assertEquals(
        "1",
        TestProcesses.tileOf(processes.awaitFaults("1", List.of(), List.of()), "controller-1"));
    processes.until(
        () ->
            processes.events("fan", "fan").stream()
                .anyMatch(event -> event.get("state").equals("running")));
    assertEquals("controller-1", processes.events("1", "started").get(0).get("instance"));
    assertTrue(
        CommandResult.of("shell", folder, "1", "lb -s").done().contains("retile.solver.choco"));

    for (String name : List.of("1", "fan")) {
      processes.process(name).destroy();
      assertEquals(0, processes.process(name).waitFor());
      assertEquals("", processes.read(name, "err"));
    }
    assertEquals(
        "a plan has taken its work off it",
        processes.events("1", "hand-over").get(0).get("detail"));
    assertArrayEquals(new String[0], temporary.toFile().list());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      node.jar | -Dretile.node=1          | retile.cluster is not set. Usage: java -Dretile.cluster=DIR -Dretile.node=NAME -jar node.jar
      demo.jar | -Dretile.system=none.yml | none.yml: no such file
      demo.jar | -Dretile.web=99999       | retile.web: "99999" is not a port from 0 to 65535, or HOST:PORT as in 127.0.0.1:8642
      """)
  void aMistakeGetsOneLineAndStatus2(String jar, String option, String message) throws Exception {
    assertEquals(2, processes.start("jar", java(jar, option)).waitFor());
    assertEquals(message + "\n", processes.read("jar", "err"));
    assertEquals("", processes.read("jar", "out"));
  }

  @Test
  void demoJarTakesACrashAndShowsTheSecondPlan() throws Exception {
    Files.writeString(
        scratch.resolve("paper.yaml"),
        Files.readString(Path.of("../examples/paper.yaml")).replaceAll("(?m)^timing:.*", "")
            + TestProcesses.TIMING);
    Path input = Files.writeString(scratch.resolve("input"), "crash 1\nplan\n");
    Process demo =
        processes.start(
            "demo",
            java("demo.jar", "-Dretile.system=paper.yaml", "-Dretile.no-web=true")
                .redirectInput(input.toFile()));

    processes.until(() -> !demo.isAlive());

    String shown = processes.read("demo", "out") + processes.read("demo", "err");
    assertEquals(0, demo.exitValue(), shown);
    assertTrue(
        shown.matches(
            "(?s).*retile> plan\nEpoch 2: .*controller-1 +5, 9 +running.*faulty tiles +1\n"),
        shown);
    assertArrayEquals(new String[0], temporary.toFile().list());
  }

  @Test
  void aProcessExitsWhenItsNodeFillsTheHeapAndCatchesTheError() throws Exception {

    String system =
        "platform: {mesh: 1x2}\napplications: [{name: leak, replicas: 2, component: sample}]\n";
    Path folder = processes.init("cluster", system + TestProcesses.TIMING, 2);
    for (String tile : List.of("1", "2")) {
      Files.write(
          folder.resolve("deploy/" + tile + "/sample.jar"),
          SampleBundles.application("1", SampleBundles.Leaking.class));
    }
    processes.start(folder, "1");
    processes.start(
        "2", java("node.jar", "-Xmx96m", "-Dretile.cluster=cluster", "-Dretile.node=2"));
    for (String tile : List.of("1", "2")) {
      processes.until(() -> !processes.process(tile).isAlive());
      assertEquals(3, processes.process(tile).exitValue(), processes::log);
      assertTrue(
          processes
              .read(tile, "err")
              .contains("Terminating due to java.lang.OutOfMemoryError: Java heap space"),
          processes::log);
    }
  }

  @Test
  void aBundleWithTheFirstReleasesProviderRangesRunsInBothJars() throws Exception {
    String system =
        "platform: {mesh: 1x2}\napplications: [{name: old, replicas: 2, component: sample}]\n";
    Path folder = processes.init("cluster", system + TestProcesses.TIMING, 2);
    byte[] bundle =
        SampleBundles.component(
            "1",
            SampleBundles.Wrapping.class,
            "factory='sample'",
            "",
            "Import-Package: " + releasedPackages() + ";version=\"[1.0,1.1)\"");
    for (String file : List.of("old.jar", "cluster/deploy/1/old.jar", "cluster/deploy/2/old.jar")) {
      Files.write(scratch.resolve(file), bundle);
    }

    processes.start(folder, "1");
    processes.start(
        "2", java("node.jar", "-Dretile.cluster=cluster", "-Dretile.node=2", "-Dretile.json=true"));
    processes.start(
        "demo",
        java(
            "demo.jar",
            "-Dretile.system=system.yaml",
            "-Dretile.deploy=old.jar",
            "-Dretile.no-web=true",
            "-Dretile.json=true"));

    for (String name : List.of("1", "2", "demo")) {
      processes.until(
          () ->
              processes.events(name, "log").stream()
                  .anyMatch(event -> event.get("detail").toString().endsWith(": wrapped")));
    }
  }

  private static String releasedPackages() throws IOException {
    try (JarFile api = new JarFile("../cnf/baseline/retile.platform.api.jar")) {
      String exports = api.getManifest().getMainAttributes().getValue("Export-Package");
      return exports.replaceAll(";[\\w:]+=\"[^\"]*\"", "").replace(',', ';');
    }
  }

  private ProcessBuilder java(String jar, String... properties) {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Djava.io.tmpdir=" + temporary));
    command.addAll(List.of(properties));
    command.addAll(List.of("-jar", jar));
    ProcessBuilder builder = new ProcessBuilder(command).directory(scratch.toFile());
    // Java announces these variables on standard error.
    builder.environment().keySet().removeIf(name -> name.matches(".*JAVA_(TOOL_)?OPTIONS"));
    return builder;
  }
}

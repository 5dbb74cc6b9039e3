package retile.system.deploy;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.SocketException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.awaitility.core.ConditionTimeoutException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import retile.cli.Main;
import retile.deploy.folder.SampleBundles;

/** {@code deploy} and {@code undeploy} on four tiles and a fan, each a process. */
@Tag("paired")
class DeployIT {
  private static final List<String> NODES = List.of("1", "2", "3", "4", "fan");

  /** The controllers get tiles 1 and 2, and the application tile 3. */
  private static final String SYSTEM =
      """
      platform: {mesh: 2x2}
      applications:
        - {name: controller, replicas: 2, component: fan.controller}
        - {name: app, component: sample}
      fan: {controller: controller, hold: 10s}
      timing: {heartbeat: 100ms, timeout: 700ms, solve-limit: 10s, start-up: 60s}
      """;

  @TempDir Path folder;
  private final Map<String, Process> processes = new HashMap<>();

  @AfterEach
  void killAll() throws InterruptedException {
    for (Process process : processes.values()) {
      process.destroyForcibly().waitFor();
    }
  }

  @Test
  void bundlesRollOutRollBackAndReachATileThatWasAway() throws Exception {
    retile(
        0,
        "init",
        Files.writeString(folder.resolve("s.yaml"), SYSTEM),
        "--out",
        rig(),
        "--local",
        "--base-port",
        freePorts());
    byte[] first = SampleBundles.application("1", SampleBundles.Idle.class);
    Path firstJar = Files.write(folder.resolve("first.jar"), first);
    // As a user starts it, since this JVM has libraries that the command lacks.
    assertEquals(1, launch("command", "deploy", rig().toString(), firstJar.toString()).waitFor());
    assertContains(Files.readString(folder.resolve("command.log")), "no node of");
    assertContains(
        retile(
            2, "deploy", rig(), Files.write(folder.resolve("half.jar"), Arrays.copyOf(first, 99))),
        "half.jar: it is not a whole jar");
    Files.write(rig().resolve("deploy/3/sample.jar"), first);
    Files.write(rig().resolve("deploy/1/half.jar"), Arrays.copyOf(first, 99));
    for (String node : NODES) {
      start(node);
    }
    until(() -> log("1").contains("half.jar: it is not a whole jar"));
    until(
        () ->
            log("fan").contains("\"running\"")
                && log("3").contains("\"started\"")
                && log("3").contains("bundle-started"));

    // It passes on the idle tile and the controllers' tiles, and fails where it has to run.
    String failed =
        retile(
            1,
            "deploy",
            rig(),
            Files.write(
                folder.resolve("bad.jar"),
                SampleBundles.application("2", SampleBundles.Failing.class)));
    assertContains(
        failed,
        "4: passed",
        "4: rolled back",
        "2: rolled back",
        "node 3: the tile's node does not run again: it threw");
    assertFalse(Files.exists(rig().resolve("deploy/4/sample.jar")));
    assertFalse(retile(0, "shell", rig(), "4", "lb -s").contains("sample"));
    assertContains(retile(1, "undeploy", rig(), "retile.hw.sim"), "it drives this node's hardware");
    assertContains(
        retile(2, "undeploy", rig(), "nothing"),
        "they have retile.app.led, retile.fan.control, retile.hw.sim, retile.solver.choco");

    processes.get("4").destroy();
    processes.get("4").waitFor();
    Path choco = Path.of("../launch/target/export/tile/retile.solver.choco.jar");
    assertContains(retile(0, "deploy", rig(), choco), "to 4 nodes", "catch up from the others: 4");
    retile(0, "deploy", rig(), Path.of("../launch/target/export/tile/retile.hw.sim.jar"));
    retile(0, "undeploy", rig(), "retile.solver.ojalgo");
    Files.delete(rig().resolve("deploy/4/retile.solver.choco.jar"));
    start("4");
    until(() -> log("4").split("caught-up", -1).length == 4);
    assertEquals(-1, Files.mismatch(choco, rig().resolve("deploy/4/retile.solver.choco.jar")));
    for (String node : NODES) {
      assertFalse(
          Files.exists(rig().resolve("deploy/" + node + "/retile.solver.ojalgo.jar")), node);
      assertFalse(log(node).matches("(?s).*\"blamed\": ?\\[\".*"), node);
    }
    assertFalse(log("fan").contains("\"stopped\""), "the fan never stopped");

    Files.delete(rig().resolve("deploy/fan/retile.hw.sim.jar"));
    until(() -> log("fan").contains("\"stopped\""));
  }

  private Path rig() {
    return folder.resolve("a rig");
  }

  private void start(String node) throws IOException {
    processes.put(node, launch(node, "node", rig().toString(), node, "--json"));
  }

  private Process launch(String log, String... arguments) throws IOException {
    ProcessBuilder builder = new ProcessBuilder("../retile");
    builder.command().addAll(List.of(arguments));
    builder.environment().put("RETILE_NO_BUILD", "1");
    return builder
        .redirectErrorStream(true)
        .redirectOutput(folder.resolve(log + ".log").toFile())
        .start();
  }

  private String log(String node) throws IOException {
    return Files.readString(folder.resolve(node + ".log")).replaceAll(".*\"thrust\".*\n", "");
  }

  private String logs() throws IOException {
    StringBuilder all = new StringBuilder();
    for (String node : processes.keySet()) {
      all.append('\n').append(log(node));
    }
    return all.toString();
  }

  private void until(Callable<Boolean> condition) throws IOException {
    try {
      await().atMost(Duration.ofSeconds(90)).until(condition);
    } catch (ConditionTimeoutException e) {
      throw new AssertionError(logs(), e);
    }
  }

  private String retile(int status, Object... words) throws IOException {
    StringWriter text = new StringWriter();
    int found =
        Main.run(
            new PrintWriter(text),
            new PrintWriter(text),
            Stream.of(words).map(String::valueOf).toArray(String[]::new));
    assertEquals(status, found, text + logs());
    return text.toString();
  }

  /** Looks below the range that the system hands out by itself. */
  private static int freePorts() {
    return IntStream.iterate(
            21_000 + (int) (ProcessHandle.current().pid() % 1000) * 10, base -> base + 10)
        .filter(base -> IntStream.range(base, base + NODES.size()).allMatch(DeployIT::isFree))
        .findFirst()
        .orElseThrow();
  }

  private static boolean isFree(int port) {
    try (DatagramSocket probe = new DatagramSocket(port, InetAddress.getLoopbackAddress())) {
      return probe.isBound();
    } catch (SocketException taken) {
      return false;
    }
  }

  private static void assertContains(String text, String... parts) {
    for (String part : parts) {
      assertTrue(text.contains(part), () -> "no \"" + part + "\" in:\n" + text);
    }
  }
}

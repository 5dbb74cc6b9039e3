package retile.system.cluster;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import retile.cli.CommandResult;
import retile.cluster.folder.FreePorts;
import retile.render.text.ExitStatus;

/**
 * What becomes of a program, and of a fenced component, when their tile's process meets a signal.
 */
@Tag("paired")
final class ProgramProcessesIT {
  private static final String SYSTEM =
      """
    platform: {tiles: [a, b, c], links: [[a, b], [b, c], [a, c]]}
    applications:
      - name: writer
        command: [./programs/writer, é]
        cleanup: echo said to nobody; echo cleaned >>history
        fenced: true
        only: [a, b]
      - {name: lamp, component: led, fenced: true, only: [c], health: {tcp: PORT}}
    timing: {heartbeat: 100ms, timeout: 1s, solve-limit: 10s, start-up: 60s}
    """;
  private static final String WRITER =
      """
    #!/bin/sh
    trap 'sleep 0.3; echo saved >>history; exit' TERM
    env -i setsid sleep 600 &
    echo "$$ $!" >pids
    echo "began $1" >>history
    wait
    """;

  @TempDir private Path scratch;

  @Test
  void nothingOutlivesItsTile() throws Exception {
    assumeTrue(
        Files.exists(Path.of("/usr/bin/setsid")) || "true".equals(System.getenv("CI")),
        "needs Linux");
    Path writer = Files.createDirectory(scratch.resolve("programs")).resolve("writer");
    Files.setPosixFilePermissions(
        Files.writeString(writer, WRITER), PosixFilePermissions.fromString("rwx------"));
    Path rig = scratch.resolve("rig");
    try (TestProcesses processes = new TestProcesses(scratch);
        ServerSocket port = new ServerSocket(0, 1_000, InetAddress.getLoopbackAddress())) {
      String system = SYSTEM.replace("PORT", Integer.toString(port.getLocalPort()));
      CommandResult init =
          processes.run(
              List.of(),
              "",
              "init",
              Files.writeString(scratch.resolve("system.yaml"), system),
              "--out",
              rig,
              "--local",
              "--base-port",
              FreePorts.find(3));
      assertEquals(0, init.status(), init::toString);
      for (String tile : List.of("a", "b", "c")) {
        processes.start(rig, tile);
      }
      processes.until(() -> !(read("a", "history") + read("b", "history")).isEmpty());
      String first = read("a", "history").isEmpty() ? "b" : "a";
      String second = first.equals("a") ? "b" : "a";

      signal("STOP", processes.process(first));
      processes.until(() -> read(second, "history").equals("began é\n"));
      assertEquals("began é\ncleaned\n", read(first, "history"));
      assertGone(first);
      signal("CONT", processes.process(first));
      processes.awaitFaults(second, List.of(), List.of());

      signal("TERM", processes.process(second));
      assertEquals(0, processes.process(second).waitFor());
      assertEquals("began é\nsaved\ncleaned\n", read(second, "history"));
      assertGone(second);

      processes.until(() -> read(first, "history").endsWith("cleaned\nbegan é\n"));
      processes.kill(first);
      processes.until(() -> read(first, "history").endsWith("cleaned\n"));
      assertGone(first);

      // Alone, the last tile has no lease for its component.
      processes.until(() -> !processes.process("c").isAlive());
      assertTrue(Set.of(ExitStatus.RESTART, 128 + 9).contains(processes.process("c").exitValue()));
      assertFalse(processes.events("c", "started").isEmpty(), processes::log);
      processes.until(
          () -> {
            try (Stream<Path> files = Files.list(scratch)) {
              return files.noneMatch(file -> file.toString().contains("retile-socket-"));
            }
          });
    }
  }

  private String read(String tile, String file) throws IOException {
    Path path = scratch.resolve("rig/state/" + tile + "/work/writer/1/" + file);
    return Files.exists(path) ? Files.readString(path) : "";
  }

  private void assertGone(String tile) throws IOException {
    for (String pid : read(tile, "pids").strip().split(" ", -1)) {
      // A zombie has no command.
      assertEquals(
          Optional.empty(),
          ProcessHandle.of(Long.parseLong(pid)).flatMap(process -> process.info().command()));
    }
  }

  private static void signal(String name, Process process)
      throws IOException, InterruptedException {
    assertEquals(
        0, new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid()).start().waitFor());
  }
}

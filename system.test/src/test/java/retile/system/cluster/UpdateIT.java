package retile.system.cluster;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import retile.cli.CommandResult;

/** Bad updates and versions on three real processes. */
@EnabledOnOs(OS.LINUX)
@Tag("paired")
class UpdateIT {
  private static final List<String> TILES = List.of("a", "b", "c");
  private static final String APPLICATIONS =
      """
      applications:
        - {name: web, replicas: 2, command: '%s'}
        - {name: lamp, replicas: 2, component: %s}
      """;
  private static final String SERVES = "exec sleep 600";

  @TempDir Path scratch;

  @Test
  void takesBadUpdatesBackAndReturnsToAnEarlierVersion() throws Exception {
    try (TestProcesses nodes = new TestProcesses(scratch)) {
      Path rig =
          nodes.init(
              "rig",
              "platform: {tiles: [a, b, c], links: all, capacity: {cpu: 4}}\n"
                  + APPLICATIONS.formatted(SERVES, "led")
                  + TestProcesses.LENIENT_TIMING,
              TILES.size());
      for (String tile : TILES) {
        nodes.start(rig, tile);
      }
      nodes.until(() -> CommandResult.of("status", rig, "--check").status() == 0);
      CommandResult.of("rollback", rig).fails(1, "no good version is kept from before version 1");

      CommandResult dies =
          CommandResult.of(
              "apply", rig, file("echo no config; sleep 0.3; exit 3", "led"), "--json");
      dies.fails(
          1, "version 2 was taken back, and version 1 is in force again: web-1 failed on tile");
      dies.fails(1, "it exited with status 3; its last output was: no config");
      assertEquals(1, TestProcesses.parse(dies.out()).get("version"));

      assertTrue(
          CommandResult.of("apply", rig, file(SERVES, "lde"), "--wait", "0")
              .done()
              .contains("Version 3 is on trial"));
      nodes.until(
          () ->
              CommandResult.of("status", rig)
                      .out()
                      .contains("no active bundle has a component named \"lde\"")
                  && status(rig).get("version").equals(1));
      nodes.until(() -> CommandResult.of("status", rig, "--check").status() == 0);
      assertEquals(
          Set.of("web-1", "lamp-1"),
          TILES.stream()
              .flatMap(tile -> nodes.events(tile, "stopped").stream())
              .map(event -> event.get("instance"))
              .collect(Collectors.toSet()));

      CommandResult.of(
              "apply",
              rig,
              Files.writeString(
                  scratch.resolve("new.yaml"),
                  "applications: [{name: web, replicas: 2, command: '" + SERVES + "'}]"))
          .done();
      assertTrue(
          CommandResult.of("rollback", rig)
              .done()
              .contains("Returned to the applications of version 1"));
      assertEquals(List.of("web", "lamp"), status(rig).get("applications"));
      String versions = CommandResult.of("versions", rig).done();
      assertTrue(
          versions.matches(
              "(?s).*3 +epoch \\d+ +taken back +changed lamp\n.*removed lamp\n5 .*good, in force +added lamp\n"),
          versions);
      assertTrue(CommandResult.of("versions", rig, "--show", 3).done().contains("component: lde"));
      CommandResult.of("rollback", rig, 9).fails(2, "the cluster has no version 9");
    }
  }

  private Path file(String command, String component) throws IOException {
    return Files.writeString(
        scratch.resolve("new.yaml"), APPLICATIONS.formatted(command, component));
  }

  private static Map<?, ?> status(Path rig) {
    return TestProcesses.parse(CommandResult.of("status", rig, "--json").done());
  }
}

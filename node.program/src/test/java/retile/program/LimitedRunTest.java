package retile.program;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static retile.program.TestTile.awaitFailure;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import retile.program.limits.TileLimits;
import retile.program.process.ProgramThreads;

/** Real programs, with plain files in place of the kernel's cgroups and watchdog. */
final class LimitedRunTest {
  @TempDir private Path folder;

  @Test
  void aProgramEntersItsCgroupFirstAndTheGuardKillsThat() throws IOException {
    Path top = Files.createDirectories(folder.resolve("cgroup/tile")).getParent();
    for (String file : List.of("type", "kill", "procs", "controllers")) {
      Files.createFile(top.resolve("cgroup." + file));
    }
    Files.createFile(top.resolve("tile/cgroup.procs"));
    try (TestTile tile = tile(Map.of("retile.cgroup", top.toString()))) {
      String failure =
          awaitFailure(
              tile.start(
                  "cd \"$RETILE_FOLDER\"/cgroup/program-*; cat cgroup.procs; echo oom_kill 1 >memory.events; kill -9 $$"));
      assertEquals(List.of("0"), tile.lines);
      assertTrue(
          failure.contains("SIGKILL), killed because the machine ran out of memory"), failure);
      assertEquals("1", Files.readString(top.resolve("program-job-1-1/cgroup.kill")).strip());
    }
  }

  @Test
  void aFencedProgramRunsOnlyUnderTheWatchdog() throws IOException {
    Path device = folder.resolve("watchdog9");
    try (TestTile tile =
        tile(
            Map.of(
                "retile.cgroup",
                "off",
                "retile.watchdog",
                device.toString(),
                "retile.watchdog-timeout",
                "3600000",
                "retile.sysfs",
                folder.toString()))) {
      awaitFailure(tile.start("echo unfenced"));
      tile.lease = OptionalLong.of(ProgramThreads.millis() + 600_000);
      assertTrue(awaitFailure(tile.start("echo uncovered")).endsWith("watchdog9 does not exist"));
      Files.createFile(device);
      awaitFailure(tile.start("cat \"$RETILE_FOLDER\"/watchdog9"));
      assertEquals(List.of("unfenced", "V"), tile.lines);
    }
  }

  private TestTile tile(Map<String, String> settings) {
    TestTile tile = new TestTile(folder);
    tile.limits = TileLimits.open(settings::get, tile.events::add);
    return tile;
  }
}

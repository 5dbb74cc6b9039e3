package retile.program;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static retile.program.TestTile.awaitFailure;
import static retile.program.TestTile.until;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import retile.api.model.Program;
import retile.api.run.NodeRun;
import retile.program.process.ProgramThreads;

/** The cases of a guard that take seconds. */
final class ProgramGuardIT {
  @TempDir private Path folder;
  private TestTile tile;

  @BeforeEach
  void open() {
    tile = new TestTile(folder);
  }

  @AfterEach
  void close() {
    if (tile != null) {
      tile.close();
    }
  }

  @Test
  void killsACleanupThatHangs() {
    awaitFailure(
        tile.start(
            new Program(
                List.of("true"),
                Map.of(),
                Duration.ZERO,
                Program.shell("echo $$; exec sleep 600"))));
    assertFalse(TestTile.isAlive(tile.awaitPids(1).get(0)));
    assertTrue(
        tile.events.toString().contains("its cleanup was killed after 5 s"), tile.events::toString);
  }

  @Test
  void replacesAFrozenGuardWhenTheLeaseRunsOut() throws Exception {
    NodeRun run = startWithFrozenGuard();
    tile.lease = OptionalLong.of(ProgramThreads.millis());
    run.onLeaseExtended();
    assertEquals("its lease ran out, so it was killed", awaitFailure(run));
    assertTrue(tile.awaitPids(2).stream().noneMatch(TestTile::isAlive));
  }

  @Test
  void replacesAGuardThatTakesNoRenewals() throws Exception {
    NodeRun run = startWithFrozenGuard();
    until(
        () -> {
          tile.lease = OptionalLong.of(ProgramThreads.millis() + 600_000);
          run.onLeaseExtended();
          return run.hasEnded();
        });
    assertTrue(tile.awaitPids(2).stream().noneMatch(TestTile::isAlive));
  }

  @Test
  void keepsEveryLineOfAFloodAndShowsFew() {
    assertTrue(awaitFailure(tile.start("seq 20000")).endsWith("19999 | 20000"));
    assertEquals(20_000, tile.lines.size());
    assertTrue(tile.events.size() < 1_000);
  }

  private NodeRun startWithFrozenGuard() throws IOException, InterruptedException {
    tile.lease = OptionalLong.of(ProgramThreads.millis() + 600_000);
    NodeRun run = tile.start("echo $PPID; echo $$; exec sleep 600");
    assertEquals(
        0,
        new ProcessBuilder(Program.shell("kill -STOP " + tile.awaitPids(2).get(0)))
            .start()
            .waitFor());
    return run;
  }
}

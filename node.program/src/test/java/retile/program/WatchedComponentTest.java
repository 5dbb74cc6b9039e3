package retile.program;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static retile.program.TestTile.awaitFailure;
import static retile.program.TestTile.until;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import retile.api.model.Health;
import retile.api.model.Supervision;
import retile.api.node.Node;
import retile.api.run.NodeRun;
import retile.program.process.ProgramThreads;

final class WatchedComponentTest {
  /** A component that ends on a stop, unless it is stuck. */
  private static final class StuckableRun implements NodeRun {
    volatile boolean started;
    volatile boolean stopped;
    volatile boolean stuck;

    @Override
    public void start() {
      started = true;
    }

    @Override
    public boolean isReady() {
      return started;
    }

    @Override
    public boolean hasEnded() {
      return stopped && !stuck;
    }

    @Override
    public String failure() {
      return "";
    }

    @Override
    public boolean wasWithdrawn() {
      return false;
    }

    @Override
    public long call() {
      return 0;
    }

    @Override
    public void deliver(Consumer<Node> call) {}

    @Override
    public void stop() {
      stopped = true;
    }

    @Override
    public void kill() {
      stop();
    }
  }

  private static final Supervision FENCED = Supervision.DEFAULT.withFenced(true);
  private final StuckableRun component = new StuckableRun();
  @TempDir private Path folder;
  private TestTile tile;

  @BeforeEach
  void open() {
    tile = new TestTile(folder);
  }

  @AfterEach
  void close() {
    component.stuck = false;
    if (tile != null) {
      tile.close();
    }
  }

  @Test
  void isStoppedWhenItsChecksFail() throws IOException {
    NodeRun run;
    try (ServerSocket port = new ServerSocket(0, 1_000, InetAddress.getLoopbackAddress())) {
      Health health =
          new Health(
              new Health.TcpProbe("localhost", port.getLocalPort()),
              Duration.ofMillis(10),
              1,
              Duration.ofMinutes(1),
              Duration.ofMinutes(1));
      run = tile.watch(component, Supervision.DEFAULT.withHealth(health), false);
      until(run::isReady);
    }
    assertTrue(
        awaitFailure(run).startsWith("it failed a health check (localhost port "), run::failure);
    assertTrue(component.stopped);
    assertFalse(run.wasWithdrawn());
  }

  @Test
  void neverStartsAfterItsLease() {
    tile.lease = OptionalLong.of(ProgramThreads.millis());
    NodeRun run = tile.watch(component, FENCED, true);
    awaitFailure(run);
    assertTrue(run.wasWithdrawn());
    assertFalse(component.started || tile.processEnd.isDone());
  }

  @Test
  void isCutOffAtTheEndOfItsLeaseWhereNoProcessCanEnd() {
    NodeRun run = startFenced(false);
    tile.lease = OptionalLong.of(ProgramThreads.millis());
    assertEquals("its lease ran out, so it was cut off", awaitFailure(run));
    assertTrue(tile.cutOff && run.wasWithdrawn());
  }

  @Test
  void endsTheProcessWhenItIsKilled() {
    component.stuck = true;
    NodeRun run = startFenced(true);
    run.kill();
    until(tile.processEnd::isDone);
    assertEquals("job node 1 is fenced, and it does not stop", tile.processEnd.join());
    assertFalse(run.hasEnded());
  }

  @Test
  void leavesTheProcessAloneWhenItStops() {
    NodeRun run = startFenced(true);
    run.stop();
    awaitFailure(run);
    assertFalse(tile.processEnd.isDone());
  }

  /** The lease is long, since a real guard would kill this JVM at its end. */
  private NodeRun startFenced(boolean ownProcess) {
    tile.lease = OptionalLong.of(ProgramThreads.millis() + 3_600_000);
    NodeRun run = tile.watch(component, FENCED, ownProcess);
    until(run::isReady);
    return run;
  }
}

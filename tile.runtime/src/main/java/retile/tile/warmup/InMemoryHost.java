package retile.tile.warmup;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import retile.api.allocation.Allocation;
import retile.api.hardware.Board;
import retile.api.hardware.Colour;
import retile.api.host.Storage;
import retile.api.model.Problem;
import retile.api.node.Node;
import retile.tile.host.NodeRunner;
import retile.tile.host.SolverExecutor;
import retile.tile.host.SolverOutcome;
import retile.tile.host.TileNodeContext;

/** An in-memory tile's disk, board, solver and nodes. All act at once, and touch nothing real. */
public final class InMemoryHost implements Storage, Board, SolverExecutor, NodeRunner {
  private static final List<Slot> SOLVERS = List.of(new Slot("fallback", 0));

  private final Allocation allocation;
  private byte[] record = new byte[0];

  /** Starts with an empty disk. */
  public InMemoryHost(Allocation allocation) {
    this.allocation = allocation;
  }

  @Override
  public Optional<byte[]> read() {
    return Optional.of(record);
  }

  @Override
  public void write(byte[] next) {
    record = next;
  }

  @Override
  public void showHealth(boolean healthy) {}

  @Override
  public void showColour(Colour colour) {}

  @Override
  public boolean isCorruptSwitchOn() {
    return false;
  }

  @Override
  public boolean isCrashSwitchOn() {
    return false;
  }

  @Override
  public List<Slot> solvers() {
    return SOLVERS;
  }

  @Override
  public Job start(Slot solver, Problem problem, long limitMillis) {
    return new FinishedJob(
        new SolverOutcome.Answered(allocation.fallback(problem).plan(), false, 0));
  }

  @Override
  public Run start(TileNodeContext context) {
    return new IdleRun();
  }

  @Override
  public void post(Runnable task) {
    task.run();
  }

  @Override
  public boolean restart(String reason) {
    return false;
  }

  private record FinishedJob(SolverOutcome outcome) implements Job {
    @Override
    public void cancel() {}
  }

  private static final class IdleRun implements Run {
    private Phase phase = Phase.RUNNING;

    @Override
    public Phase phase() {
      return phase;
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
      phase = Phase.ENDED;
    }

    @Override
    public void interrupt() {}
  }
}

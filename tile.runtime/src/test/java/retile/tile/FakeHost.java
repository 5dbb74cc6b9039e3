package retile.tile;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import retile.allocation.PlanAllocation;
import retile.api.hardware.Board;
import retile.api.hardware.Colour;
import retile.api.host.Event;
import retile.api.host.Storage;
import retile.api.host.Transport;
import retile.api.model.Plan;
import retile.api.model.Problem;
import retile.api.node.Node;
import retile.api.voting.Voting;
import retile.tile.host.BackgroundStorage;
import retile.tile.host.DecisionLog;
import retile.tile.host.NodeRunner;
import retile.tile.host.SnapshotDisk;
import retile.tile.host.SolverExecutor;
import retile.tile.host.SolverOutcome;
import retile.tile.host.TileHost;
import retile.tile.host.TileNodeContext;
import retile.voting.Voters;

/** A tile's disk, board, solvers and node threads, each of which does only what a test tells it. */
public final class FakeHost implements Storage, Board, SolverExecutor, NodeRunner {
  public static final Slot SEARCH = new Slot("search", 0);
  public static final Slot CHOCO = new Slot("choco", 1);

  public final List<Event> events = new ArrayList<>();
  public final List<FakeJob> jobs = new ArrayList<>();
  public final List<FakeRun> runs = new ArrayList<>();
  public final List<String> restarts = new ArrayList<>();
  public List<Slot> solvers = List.of(SEARCH, CHOCO);
  public Optional<byte[]> disk = Optional.of(new byte[0]);
  public boolean diskFull;
  public long leaseClock;
  public Colour colour = Colour.OFF;
  public BackgroundStorage storage = BackgroundStorage.immediate(this);
  public SnapshotDisk snapshotDisk = SnapshotDisk.NONE;

  /** A job that runs until its outcome is set. */
  public static final class FakeJob implements Job {
    public Slot solver;
    public Problem problem;
    public SolverOutcome outcome;
    public boolean cancelled;

    /** Ends the job with a plan. */
    public void answer(Plan plan, boolean optimal) {
      outcome = new SolverOutcome.Answered(plan, optimal, 1);
    }

    @Override
    public SolverOutcome outcome() {
      return outcome;
    }

    @Override
    public void cancel() {
      cancelled = true;
    }
  }

  /** A node that stays in the phase that is set. */
  public static final class FakeRun implements Run {
    public TileNodeContext context;
    public Phase phase = Phase.STARTING;
    public long call;
    public boolean stopped;
    public boolean interrupted;
    public boolean killed;
    public String failure = "it threw";
    public final List<Consumer<Node>> delivered = new ArrayList<>();

    @Override
    public Phase phase() {
      return phase;
    }

    @Override
    public String failure() {
      return failure;
    }

    @Override
    public boolean wasWithdrawn() {
      return false;
    }

    @Override
    public long call() {
      return call;
    }

    @Override
    public void deliver(Consumer<Node> next) {
      delivered.add(next);
    }

    @Override
    public void stop() {
      stopped = true;
    }

    @Override
    public void interrupt() {
      interrupted = true;
    }

    @Override
    public void kill() {
      killed = true;
    }
  }

  /** Returns a transport that only sends. */
  public static Transport transport(BiConsumer<String, byte[]> sender) {
    return new Transport() {
      @Override
      public void send(String to, byte[] message) {
        sender.accept(to, message);
      }

      @Override
      public void listen(Consumer<byte[]> receiver) {}
    };
  }

  /** Returns this as a host with no network. */
  public TileHost host() {
    return host(transport((to, bytes) -> {}), new Voters(), DecisionLog.NONE);
  }

  public TileHost host(Transport transport, Voting voting, DecisionLog log) {
    return new TileHost(
        transport,
        storage,
        snapshotDisk,
        events::add,
        this,
        new PlanAllocation(),
        voting,
        this,
        this,
        new SplittableRandom(1),
        log);
  }

  public FakeJob lastJob() {
    return jobs.get(jobs.size() - 1);
  }

  public FakeRun lastRun() {
    return runs.get(runs.size() - 1);
  }

  /** Returns the details of the notices of one kind. */
  public List<String> notices(String kind) {
    return events.stream()
        .filter(event -> event instanceof Event.Notice notice && notice.kind().equals(kind))
        .map(event -> ((Event.Notice) event).detail())
        .toList();
  }

  @Override
  public Optional<byte[]> read() {
    return disk;
  }

  @Override
  public void write(byte[] record) throws IOException {
    if (diskFull) {
      throw new IOException("the disk is full");
    }
    disk = Optional.of(record);
  }

  @Override
  public void showHealth(boolean healthy) {}

  @Override
  public void showColour(Colour shown) {
    colour = shown;
  }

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
    return solvers;
  }

  @Override
  public Job start(Slot solver, Problem problem, long limitMillis) {
    FakeJob job = new FakeJob();
    job.solver = solver;
    job.problem = problem;
    jobs.add(job);
    return job;
  }

  @Override
  public Run start(TileNodeContext context) {
    FakeRun run = new FakeRun();
    run.context = context;
    runs.add(run);
    return run;
  }

  @Override
  public long leaseClockMillis() {
    return leaseClock;
  }

  @Override
  public void post(Runnable task) {
    task.run();
  }

  @Override
  public boolean restart(String reason) {
    return restarts.add(reason);
  }
}

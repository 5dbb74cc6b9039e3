package retile.simulator.virtual;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import retile.api.model.Instance;
import retile.api.model.Plan;
import retile.api.model.Problem;
import retile.scenario.Action;
import retile.tile.host.Corruption;
import retile.tile.host.SolverExecutor;
import retile.tile.host.SolverOrder;
import retile.tile.host.SolverOutcome;

/** A tile's three solvers in virtual time, each of which can be sabotaged. */
final class VirtualSolverExecutor implements SolverExecutor {
  private static final List<Slot> INSTALLED =
      List.of(new Slot("search", 0), new Slot("choco", 1), new Slot("ojalgo", 2));

  private final VirtualCluster cluster;
  private final int tile;
  private final Runnable wake;
  private final Map<String, Action.SolverFault> faults = new HashMap<>();
  private List<Slot> order = SolverOrder.of(INSTALLED, null);
  private int slowdown = 1;

  VirtualSolverExecutor(VirtualCluster cluster, int tile, Runnable wake) {
    this.cluster = cluster;
    this.tile = tile;
    this.wake = wake;
  }

  void arrangeFor(@Nullable Instance replica) {
    order = SolverOrder.of(INSTALLED, replica);
  }

  void sabotage(Action.Sabotage how) {
    for (Slot slot : INSTALLED) {
      if (how.solver().orElse(slot.name()).equals(slot.name())) {
        faults.put(slot.name(), how.fault());
      }
    }
  }

  boolean isSabotaged() {
    return !faults.isEmpty();
  }

  void slowDown(int factor) {
    slowdown = factor;
  }

  void repair() {
    slowdown = 1;
    faults.clear();
  }

  @Override
  public List<Slot> solvers() {
    return order;
  }

  @Override
  public Job start(Slot solver, Problem problem, long limitMillis) {
    Action.SolverFault fault = faults.get(solver.name());
    SolutionCache.Solved solved = cluster.solutions().solve(problem, limitMillis, slowdown);
    SolverOutcome outcome = solved.outcome();
    NavigableMap<Long, Plan> progress = fault == null ? solved.progress() : new TreeMap<>();
    long now = cluster.eventQueue().now();
    if (fault == Action.SolverFault.THROWS) {
      outcome = new SolverOutcome.NoAnswer("it threw, as it is sabotaged");
    } else if (fault == Action.SolverFault.SLOW) {
      outcome =
          new SolverOutcome.Answered(
              cluster.solutions().unfinished(problem, tile % 4 / 2), false, (double) limitMillis);
    } else if (fault == Action.SolverFault.LIES
        && outcome instanceof SolverOutcome.Answered right) {
      outcome =
          new SolverOutcome.Answered(
              Corruption.of(right.plan(), cluster.random()), true, right.millis());
    }
    long takesMillis =
        outcome instanceof SolverOutcome.Answered answer ? (long) answer.millis() : 1;
    if (fault == Action.SolverFault.HANGS) {
      return new VirtualJob(cluster.eventQueue(), outcome, progress, now, Long.MAX_VALUE);
    }
    cluster.eventQueue().after(takesMillis, wake);
    return new VirtualJob(cluster.eventQueue(), outcome, progress, now, now + takesMillis);
  }

  private record VirtualJob(
      EventQueue eventQueue,
      SolverOutcome result,
      NavigableMap<Long, Plan> progress,
      long startedAt,
      long endsAt)
      implements Job {
    @Override
    public @Nullable Plan bestSoFar() {
      Map.Entry<Long, Plan> found = progress.floorEntry(eventQueue.now() - startedAt);
      return found == null ? null : found.getValue();
    }

    @Override
    public @Nullable SolverOutcome outcome() {
      return eventQueue.now() >= endsAt ? result : null;
    }

    @Override
    public void cancel() {
      // The work was done at the start, and nobody will ask for it.
    }
  }
}

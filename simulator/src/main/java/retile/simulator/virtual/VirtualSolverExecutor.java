package retile.simulator.virtual;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import retile.api.model.Instance;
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

  private final VirtualCluster world;
  private final int tile;
  private final Runnable wake;
  private final Map<String, Action.SolverFault> faults = new HashMap<>();
  private List<Slot> order = SolverOrder.of(INSTALLED, null);

  VirtualSolverExecutor(VirtualCluster world, int tile, Runnable wake) {
    this.world = world;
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

  void repair() {
    faults.clear();
  }

  @Override
  public List<Slot> solvers() {
    return order;
  }

  @Override
  public Job start(Slot solver, Problem problem, long limitMillis) {
    Action.SolverFault fault = faults.get(solver.name());
    SolverOutcome outcome = world.oracle().solve(problem, limitMillis);
    if (fault == Action.SolverFault.THROWS) {
      outcome = new SolverOutcome.Failure("it threw, as it is sabotaged");
    } else if (fault == Action.SolverFault.SLOW) {
      outcome =
          new SolverOutcome.Answer(
              world.oracle().unfinished(problem, tile % 4 / 2), false, (double) limitMillis);
    } else if (fault == Action.SolverFault.LIES && outcome instanceof SolverOutcome.Answer right) {
      outcome =
          new SolverOutcome.Answer(
              Corruption.of(right.plan(), world.random()), true, right.millis());
    }
    long takesMillis = outcome instanceof SolverOutcome.Answer answer ? (long) answer.millis() : 1;
    if (fault == Action.SolverFault.HANGS) {
      return new VirtualJob(world.agenda(), outcome, Long.MAX_VALUE);
    }
    world.agenda().after(takesMillis, wake);
    return new VirtualJob(world.agenda(), outcome, world.agenda().now() + takesMillis);
  }

  private record VirtualJob(EventQueue agenda, SolverOutcome result, long endsAt) implements Job {
    @Override
    public @Nullable SolverOutcome outcome() {
      return agenda.now() >= endsAt ? result : null;
    }

    @Override
    public void cancel() {
      // The work was done at the start, and nobody will ask for it.
    }
  }
}

package retile.tile.osgi;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import retile.api.model.Instance;
import retile.api.solver.Solver;
import retile.tile.host.SolverExecutor;
import retile.tile.host.SolverOrder;

/** The solvers installed in this framework, which come and go while the tile runs. */
@Component(service = SolverRegistry.class)
public final class SolverRegistry {
  private final Map<SolverExecutor.Slot, Solver> installed = new ConcurrentHashMap<>();
  private long installations;
  private @Nullable Instance replica;
  private volatile List<SolverExecutor.Slot> order = List.of();

  @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
  synchronized void addSolver(Solver solver) {
    installed.put(new SolverExecutor.Slot(solver.name(), installations++), solver);
    order = SolverOrder.of(installed.keySet(), replica);
  }

  synchronized void removeSolver(Solver solver) {
    installed.values().remove(solver);
    order = SolverOrder.of(installed.keySet(), replica);
  }

  /** Orders the solvers for the allocator replica that runs here, or with null, for none. */
  synchronized void arrangeFor(@Nullable Instance running) {
    replica = running;
    order = SolverOrder.of(installed.keySet(), replica);
  }

  List<SolverExecutor.Slot> order() {
    return order;
  }

  @Nullable Solver find(SolverExecutor.Slot slot) {
    return installed.get(slot);
  }
}

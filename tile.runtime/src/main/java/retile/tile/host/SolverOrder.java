package retile.tile.host;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import retile.api.model.Instance;

/** The order in which a tile tries its solvers. */
public final class SolverOrder {
  /** The solver that a tile tries first, unless it is told otherwise. */
  public static final String FIRST = "search";

  private static final Comparator<SolverExecutor.Slot> DEFAULT =
      Comparator.comparing((SolverExecutor.Slot slot) -> !slot.name().equals(FIRST))
          .thenComparing(SolverExecutor.Slot::name)
          .thenComparing(SolverExecutor.Slot::id, Comparator.reverseOrder());

  private SolverOrder() {}

  /**
   * Puts a replica's own choice first: the one that its application names, or else the k-th solver
   * for replica k, so that replicas differ. The rest follow with the search first, then by name.
   *
   * @param replica the allocator instance that runs on the tile, if any
   */
  public static List<SolverExecutor.Slot> of(
      Collection<SolverExecutor.Slot> installed, @Nullable Instance replica) {
    return replica == null
        ? installed.stream().sorted(DEFAULT).toList()
        : of(installed, replica.application().solvers(), replica.replica());
  }

  /** Orders the solvers for the replica with a number, whose application may name solvers. */
  public static List<SolverExecutor.Slot> of(
      Collection<SolverExecutor.Slot> installed, List<String> named, int replica) {
    List<SolverExecutor.Slot> order = new ArrayList<>(installed);
    order.sort(DEFAULT);
    List<String> names =
        named.isEmpty() ? order.stream().map(SolverExecutor.Slot::name).distinct().toList() : named;
    if (!names.isEmpty()) {
      String first = names.get((replica - 1) % names.size());
      order.sort(Comparator.comparing(slot -> !slot.name().equals(first)));
    }
    return List.copyOf(order);
  }
}

package retile.tile.host;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import retile.api.model.Instance;

/** The order in which a tile tries its solvers. */
public final class SolverOrder {
  private static final Comparator<SolverExecutor.Slot> DEFAULT =
      Comparator.comparing((SolverExecutor.Slot slot) -> !slot.name().equals("search"))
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
    List<SolverExecutor.Slot> order = new ArrayList<>(installed);
    order.sort(DEFAULT);
    if (replica != null && !order.isEmpty()) {
      List<String> names = replica.application().solvers();
      if (names.isEmpty()) {
        names = order.stream().map(SolverExecutor.Slot::name).distinct().toList();
      }
      String first = names.get((replica.replica() - 1) % names.size());
      order.sort(Comparator.comparing(slot -> !slot.name().equals(first)));
    }
    return List.copyOf(order);
  }
}

package retile.tile.plan;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import retile.api.model.Application;
import retile.api.model.Problem;
import retile.api.status.Order;

/**
 * What operators have decided. Each plan carries it, so it changes only by agreement.
 *
 * @param drained the tiles that take no node, ascending
 * @param applications what to place, highest priority first
 */
public record OperatorSettings(List<Integer> drained, List<Application> applications) {
  /** Copies the lists. */
  public OperatorSettings {
    drained = List.copyOf(drained);
    applications = List.copyOf(applications);
  }

  /** Returns the settings that a system file gives. */
  public static OperatorSettings of(Problem problem) {
    return new OperatorSettings(
        problem.cordoned().stream().map(problem.platform()::position).sorted().toList(),
        problem.applications());
  }

  /** Returns these settings once an order is carried out. */
  public OperatorSettings after(Order order, PeerIndex peers) {
    if (order instanceof Order.Apply apply) {
      return new OperatorSettings(drained, apply.applications());
    }
    Set<Integer> tiles = new TreeSet<>(drained);
    if (order instanceof Order.Drain drain) {
      tiles.add(peers.position(drain.tile()));
    } else {
      tiles.remove(peers.position(((Order.Undrain) order).tile()));
    }
    return new OperatorSettings(List.copyOf(tiles), applications);
  }
}

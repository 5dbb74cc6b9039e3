package retile.tile.plan;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import retile.api.model.Application;
import retile.api.model.Configuration;
import retile.api.model.Problem;
import retile.api.status.Order;

/**
 * What operators have decided. Each plan carries it, so it changes only by agreement.
 *
 * @param drained the tiles that take no node, ascending
 * @param applications what to place, highest priority first
 * @param changedIn for each thing that an order has changed, the epoch in which one last did
 * @param revision the configuration, unless it is the one that the generation began with
 */
public record OperatorSettings(
    List<Integer> drained,
    List<Application> applications,
    Map<String, Long> changedIn,
    Optional<Revision> revision) {
  /** Copies the lists. */
  public OperatorSettings {
    drained = List.copyOf(drained);
    applications = List.copyOf(applications);
    changedIn = Collections.unmodifiableMap(new TreeMap<>(changedIn));
  }

  /** Describes settings under the first configuration. */
  public OperatorSettings(
      List<Integer> drained, List<Application> applications, Map<String, Long> changedIn) {
    this(drained, applications, changedIn, Optional.empty());
  }

  /** Returns the settings that a system file gives. */
  public static OperatorSettings of(Problem problem) {
    return new OperatorSettings(
        problem.cordoned().stream().map(problem.platform()::position).sorted().toList(),
        problem.applications(),
        Map.of());
  }

  /** Returns these settings once an order is carried out by the plan of an epoch. */
  public OperatorSettings after(Order order, long epoch, PeerIndex peers) {
    Set<Integer> tiles = new TreeSet<>(drained);
    if (order instanceof Order.Drain drain) {
      tiles.add(peers.position(drain.tile()));
    } else if (order instanceof Order.Undrain undrain) {
      tiles.remove(peers.position(undrain.tile()));
    }
    Map<String, Long> changes = new TreeMap<>(changedIn);
    changes.put(subjectOf(order), epoch);
    Optional<Revision> next =
        order instanceof Order.Apply apply
            ? apply
                .configuration()
                .map(configuration -> revised(configuration, peers))
                .or(() -> revision)
            : revision;
    next.ifPresent(present -> tiles.removeIf(tile -> !present.index().isTile(tile)));
    return new OperatorSettings(
        List.copyOf(tiles),
        order instanceof Order.Apply apply ? apply.applications() : applications,
        changes,
        next);
  }

  /** Returns these settings once no lease of an earlier timing can be left. */
  public OperatorSettings withoutFormerTimeout() {
    return new OperatorSettings(
        drained,
        applications,
        changedIn,
        revision.map(present -> new Revision(present.index(), 0)));
  }

  /**
   * Returns how long after the last change of the timing the earlier leases have surely ended; 0 if
   * they have.
   */
  public long formerLeaseWaitMillis() {
    return revision.map(Revision::formerLeaseWaitMillis).orElse(0L);
  }

  private Revision revised(Configuration next, PeerIndex peers) {
    ConfigurationIndex present = peers.indexOf(this);
    long longest =
        Math.max(
            present.intervals().timeoutMillis(),
            revision.map(Revision::formerTimeoutMillis).orElse(0L));
    return new Revision(
        present.revised(next), longest > next.timing().timeout().toMillis() ? longest : 0);
  }

  /** Returns the epoch in which an order last changed what this order would; 0 if none has. */
  public long lastChange(Order order) {
    return changedIn.getOrDefault(subjectOf(order), 0L);
  }

  /** These names are part of the stored and wire formats. */
  private static String subjectOf(Order order) {
    if (order instanceof Order.Drain drain) {
      return "tile " + drain.tile();
    } else if (order instanceof Order.Undrain undrain) {
      return "tile " + undrain.tile();
    }
    return order instanceof Order.Release release
        ? "instance " + release.instance()
        : "applications";
  }
}

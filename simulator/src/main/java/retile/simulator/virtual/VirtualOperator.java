package retile.simulator.virtual;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import retile.api.host.Event;
import retile.api.status.Epoch;
import retile.api.status.Order;
import retile.api.status.TileStatus;

/**
 * One run of a command that gives an order. Like the real one, it notes the newest plan of the
 * tiles that answer, and turns to the next member when one fails. No partition stands between it
 * and a tile.
 */
public final class VirtualOperator {
  private final VirtualCluster cluster;
  private final Function<Optional<Epoch>, Order> orderAfter;
  private final long deadline;
  private final BiConsumer<String, Event> events;
  private final Deque<String> untried = new ArrayDeque<>();
  private long seenEpoch;
  private Order order;

  /**
   * Prepares the command, whose order may depend on the newest plan. It reports its steps to {@code
   * events}.
   */
  public VirtualOperator(
      VirtualCluster cluster,
      Function<Optional<Epoch>, Order> orderAfter,
      Duration limit,
      BiConsumer<String, Event> events) {
    this.cluster = cluster;
    this.orderAfter = orderAfter;
    order = orderAfter.apply(Optional.empty());
    this.events = events;
    deadline = cluster.eventQueue().now() + limit.toMillis();
  }

  /** Runs the command. The tile {@code via} is asked first, if it answers. */
  public void run(Optional<String> via) {
    Map<String, Epoch> plans = new LinkedHashMap<>();
    for (String tile : cluster.tiles()) {
      if (!cluster.tile(tile).isPaused()) {
        cluster
            .tile(tile)
            .status()
            .flatMap(TileStatus::epoch)
            .ifPresent(epoch -> plans.put(tile, epoch));
      }
    }
    via.filter(plans::containsKey).ifPresent(untried::add);
    plans.values().stream()
        .max(Comparator.comparing(Epoch::number))
        .ifPresent(
            newest -> {
              seenEpoch = newest.number();
              order = orderAfter.apply(Optional.of(newest));
              newest.members(cluster.system().problem().platform()).stream()
                  .filter(tile -> plans.containsKey(tile) && !untried.contains(tile))
                  .sorted(Comparator.comparing(tile -> -plans.getOrDefault(tile, newest).number()))
                  .forEachOrdered(untried::add);
            });
    askNext(cluster.tiles().iterator().next());
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The outcome is reported as an event.
  private void askNext(String lastAsked) {
    long leftMillis = deadline - cluster.eventQueue().now();
    String tile = untried.poll();
    if (tile == null || leftMillis <= 0) {
      report(lastAsked, "order-failed", "no plan met the order to " + text() + " in time");
    } else if (cluster.tile(tile).isPaused()) {
      askNext(tile);
    } else {
      report(
          tile,
          "order",
          "is asked to " + text() + " by an operator who has seen plan " + seenEpoch);
      cluster
          .tile(tile)
          .order(order, seenEpoch, Duration.ofMillis(leftMillis))
          .whenComplete(
              (met, superseded) ->
                  cluster
                      .eventQueue()
                      .after(
                          1,
                          superseded == null
                              ? () -> onReply(tile, met)
                              : () ->
                                  report(
                                      tile,
                                      "order-superseded",
                                      "a later order overrules the one to " + text())));
    }
  }

  private void onReply(String tile, Optional<Epoch> met) {
    if (met.isPresent()) {
      report(tile, "order-met", "plan " + met.get().number() + " meets the order to " + text());
    } else {
      askNext(tile);
    }
  }

  private String text() {
    if (order instanceof Order.Drain drain) {
      return "drain tile " + drain.tile();
    } else if (order instanceof Order.Undrain undrain) {
      return "undrain tile " + undrain.tile();
    }
    if (order instanceof Order.Apply apply && apply.configuration().isPresent()) {
      return "change to revision " + apply.configuration().get().revision();
    }
    return order instanceof Order.Release release
        ? "release " + release.instance()
        : "apply new applications";
  }

  private void report(String tile, String kind, String detail) {
    events.accept(tile, new Event.Notice(kind, detail));
  }
}

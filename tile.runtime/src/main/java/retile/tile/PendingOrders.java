package retile.tile;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Consumer;
import retile.api.status.Epoch;
import retile.api.status.Order;
import retile.tile.net.PeerEndpoint;
import retile.tile.net.Retransmitter;
import retile.tile.plan.EpochState;
import retile.tile.wire.Message;

/** What operators have asked of this tile, until a plan answers it or its time is up. */
final class PendingOrders {
  private static final int MOST_WAITING = 64;

  private record Errand(Order order, long deadline, Consumer<Optional<Epoch>> reply) {}

  private record Departure(long deadline, Consumer<Boolean> reply) {}

  private final PeerEndpoint station;
  private final Retransmitter petitions;
  private final Queue<Errand> errands = new ArrayDeque<>();
  private final List<Departure> departures = new ArrayList<>();
  private boolean leaving;

  PendingOrders(PeerEndpoint station) {
    this.station = station;
    petitions = new Retransmitter(station);
  }

  void order(Order order, long limitMillis, Consumer<Optional<Epoch>> reply) {
    if (errands.size() < MOST_WAITING) {
      errands.add(new Errand(order, station.now() + limitMillis, reply));
    } else {
      reply.accept(Optional.empty());
    }
  }

  void handOver(long limitMillis, Consumer<Boolean> reply) {
    leaving = true;
    departures.add(new Departure(station.now() + limitMillis, reply));
  }

  boolean isLeaving() {
    return leaving;
  }

  /**
   * Answers the orders that are met, and petitions for the oldest of the rest.
   *
   * @param epoch the newest plan, unless this tile is not sure that it has it
   */
  void pursue(EpochState term, Optional<Epoch> epoch, List<Integer> allocators) {
    for (Errand next = errands.peek(); next != null; next = errands.peek()) {
      Order order = next.order();
      Optional<Epoch> met = epoch.filter(order::isMetBy);
      if (met.isEmpty() && station.now() < next.deadline()) {
        petitions.send(
            allocators,
            new Message.Petition(
                term.epoch(), term.view().charter().after(order, station.roster())));
        return;
      }
      errands.remove().reply().accept(met);
    }
  }

  /** Answers those who wait for the tile's work to move. */
  void depart(boolean handedOver) {
    for (Iterator<Departure> each = departures.iterator(); each.hasNext(); ) {
      Departure departure = each.next();
      if (handedOver || station.now() >= departure.deadline()) {
        each.remove();
        departure.reply().accept(handedOver);
      }
    }
  }

  /** Answers everyone with no. */
  void abandon() {
    errands.forEach(errand -> errand.reply().accept(Optional.empty()));
    errands.clear();
    departures.forEach(departure -> departure.reply().accept(false));
    departures.clear();
  }
}

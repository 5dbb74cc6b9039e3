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

  private record WaitingOrder(Order order, long deadline, Consumer<Optional<Epoch>> reply) {}

  private record WaitingHandOver(long deadline, Consumer<Boolean> reply) {}

  private final PeerEndpoint endpoint;
  private final Retransmitter requestSender;
  private final Queue<WaitingOrder> orders = new ArrayDeque<>();
  private final List<WaitingHandOver> handOvers = new ArrayList<>();
  private boolean leaving;

  PendingOrders(PeerEndpoint endpoint) {
    this.endpoint = endpoint;
    requestSender = new Retransmitter(endpoint);
  }

  void order(Order order, long limitMillis, Consumer<Optional<Epoch>> reply) {
    if (orders.size() < MOST_WAITING) {
      orders.add(new WaitingOrder(order, endpoint.now() + limitMillis, reply));
    } else {
      reply.accept(Optional.empty());
    }
  }

  void handOver(long limitMillis, Consumer<Boolean> reply) {
    leaving = true;
    handOvers.add(new WaitingHandOver(endpoint.now() + limitMillis, reply));
  }

  boolean isLeaving() {
    return leaving;
  }

  /**
   * Answers the orders that are met, and asks the allocators for the oldest of the rest.
   *
   * @param epoch the newest plan, unless this tile is not sure that it has it
   */
  void advance(EpochState epochState, Optional<Epoch> epoch, List<Integer> allocators) {
    for (WaitingOrder next = orders.peek(); next != null; next = orders.peek()) {
      Order order = next.order();
      Optional<Epoch> met = epoch.filter(order::isMetBy);
      if (met.isEmpty() && endpoint.now() < next.deadline()) {
        requestSender.send(
            allocators,
            new Message.SettingsRequest(
                epochState.epoch(),
                epochState.view().operatorSettings().after(order, endpoint.peers())));
        return;
      }
      orders.remove().reply().accept(met);
    }
  }

  /** Answers those who wait for the tile's work to move. */
  void answerHandOvers(boolean handedOver) {
    for (Iterator<WaitingHandOver> each = handOvers.iterator(); each.hasNext(); ) {
      WaitingHandOver handOver = each.next();
      if (handedOver || endpoint.now() >= handOver.deadline()) {
        each.remove();
        handOver.reply().accept(handedOver);
      }
    }
  }

  /** Answers everyone with no. */
  void halt() {
    orders.forEach(waiting -> waiting.reply().accept(Optional.empty()));
    orders.clear();
    handOvers.forEach(handOver -> handOver.reply().accept(false));
    handOvers.clear();
  }
}

package retile.tile;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import retile.api.status.Epoch;
import retile.api.status.Order;
import retile.api.status.OrderSupersededException;
import retile.tile.net.PeerEndpoint;
import retile.tile.net.Retransmitter;
import retile.tile.plan.EpochState;
import retile.tile.plan.OperatorSettings;
import retile.tile.plan.PeerIndex;
import retile.tile.wire.Message;

/** What operators have asked of this tile, until a plan answers it or its time is up. */
final class PendingOrders {
  private static final int MOST_WAITING = 64;

  /**
   * Its time runs out by whichever clock is first: the host's counts a pause, but may be set back.
   */
  private record WaitingOrder(
      Order order,
      long seenEpoch,
      long deadline,
      long hostDeadline,
      CompletableFuture<Optional<Epoch>> reply) {}

  private record WaitingHandOver(long deadline, Consumer<Boolean> reply) {}

  private final PeerEndpoint endpoint;
  private final Retransmitter requestSender;
  private final Queue<WaitingOrder> orders = new ArrayDeque<>();
  private final List<WaitingHandOver> handOvers = new ArrayList<>();
  private boolean leaving;
  private long hostMillis;

  PendingOrders(PeerEndpoint endpoint, long hostMillis) {
    this.hostMillis = hostMillis;
    this.endpoint = endpoint;
    requestSender = new Retransmitter(endpoint);
  }

  /**
   * Takes an order of an operator who has seen the plan of an epoch.
   *
   * @return the plan that meets it, or nothing if none comes in time. It fails with {@link
   *     OrderSupersededException} if a later order has changed the same thing.
   */
  CompletableFuture<Optional<Epoch>> order(Order order, long seenEpoch, long limitMillis) {
    CompletableFuture<Optional<Epoch>> reply = new CompletableFuture<>();
    if (orders.size() < MOST_WAITING) {
      orders.add(
          new WaitingOrder(
              order, seenEpoch, endpoint.now() + limitMillis, hostMillis + limitMillis, reply));
    } else {
      reply.complete(Optional.empty());
    }
    return reply;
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
  void advance(
      long millis, EpochState epochState, Optional<Epoch> epoch, List<Integer> allocators) {
    hostMillis = millis;
    OperatorSettings settings = epochState.view().operatorSettings();
    for (WaitingOrder next = orders.peek(); next != null; next = orders.peek()) {
      Order order = next.order();
      boolean upToDate = epochState.epoch() >= next.seenEpoch();
      Optional<Epoch> met = epoch.filter(newest -> upToDate && order.isMetBy(newest));
      // The change may be this very order's, which another has undone since. So none is carried out
      // twice.
      boolean superseded =
          settings.lastChange(order) > next.seenEpoch() || (upToDate && !fits(order, epochState));
      if (met.isEmpty() && superseded && epoch.isPresent()) {
        orders
            .remove()
            .reply()
            .completeExceptionally(new OrderSupersededException(next.seenEpoch()));
      } else if (met.isPresent()
          || endpoint.now() >= next.deadline()
          || millis >= next.hostDeadline()) {
        orders.remove().reply().complete(met);
      } else {
        if (upToDate && !superseded) {
          requestSender.send(
              allocators,
              new Message.SettingsRequest(
                  epochState.epoch(),
                  settings.after(order, epochState.epoch() + 1, endpoint.peers())));
        }
        return;
      }
    }
  }

  /** An order may be for a configuration that has been replaced since. */
  private static boolean fits(Order order, EpochState epochState) {
    PeerIndex peers = epochState.peers();
    if (order instanceof Order.Apply apply) {
      return apply
          .configuration()
          .map(peers.indexOf(epochState.view().operatorSettings())::isFollowedBy)
          .orElse(true);
    }
    return !(order instanceof Order.Drain drain) || peers.isTile(peers.position(drain.tile()));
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
    orders.forEach(waiting -> waiting.reply().complete(Optional.empty()));
    orders.clear();
    handOvers.forEach(handOver -> handOver.reply().accept(false));
    handOvers.clear();
  }
}

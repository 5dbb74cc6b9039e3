package retile.tile.rollout;

import java.util.HashMap;
import java.util.Map;
import retile.tile.net.PeerEndpoint;
import retile.tile.plan.Decision;
import retile.tile.plan.EpochState;

/**
 * The instances that a fault took down, and that may not be up yet. A plan shows a fault only in
 * the epoch that first counts it, but the next plan can come before the repair is done.
 */
final class PendingRepairs {
  /** A repair waits four timeouts at most for its tile. */
  private static final int REPAIR_TIMEOUTS = 6;

  private final PeerEndpoint endpoint;
  private Map<String, Long> placedMillis = new HashMap<>();
  private EpochState epochState;
  private long enteredAt;

  PendingRepairs(PeerEndpoint endpoint, EpochState epochState) {
    this.endpoint = endpoint;
    this.epochState = epochState;
  }

  void enter(EpochState next) {
    long lastedMillis = endpoint.now() - enteredAt;
    long limitMillis = REPAIR_TIMEOUTS * endpoint.peers().intervals().timeoutMillis();
    placedMillis.replaceAll(
        (instance, millis) ->
            epochState.plan().tilesOf(instance).isEmpty() ? millis : millis + lastedMillis);
    placedMillis.values().removeIf(millis -> millis >= limitMillis);
    placedMillis = epochState.renamesIn(next.view()).carry(placedMillis);
    epochState = next;
    enteredAt = endpoint.now();
    next.committed().decision().previous().placement().keySet().stream()
        .filter(this::isNew)
        .forEach(instance -> placedMillis.put(instance, 0L));
  }

  /** Returns whether the plan in force is the first to count a fault under an instance. */
  boolean isNew(String instance) {
    Decision decision = epochState.committed().decision();
    return decision.epoch() > 1
        && decision.previous().tilesOf(instance).stream()
            .anyMatch(tile -> decision.view().isFaulty(endpoint.peers().position(tile)));
  }

  /** Returns whether an instance may still be down from a fault. */
  boolean contains(String instance) {
    return placedMillis.containsKey(instance);
  }
}

package retile.api.status;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;
import retile.api.model.Application;

/**
 * The service through which a tile is operated. Calls do not block and are safe from any thread.
 * Results complete on the tile's own thread, so whatever depends on them must not block it.
 */
@ProviderType
public interface TileControl {
  /**
   * Puts an order to the allocators until a plan meets it or the limit has passed.
   *
   * @return the plan that meets it. Nothing if none came in time, which does not rule out that one
   *     was already being voted on and still commits.
   * @throws IllegalArgumentException if the order names a tile that the platform lacks
   */
  CompletableFuture<Optional<Epoch>> order(Order order, Duration limit);

  /**
   * Like {@link #order(Order, Duration)}, for an operator who has seen a certain plan. The order
   * takes effect at most once, however many tiles are given it, and never over an order for the
   * same tile, instance or list of applications that came after that plan. The other method counts
   * this tile's newest plan as seen. An implementation that lacks this method falls back on the
   * other, and so ignores {@code seenEpoch}.
   *
   * @param seenEpoch the number of the newest plan that the operator has seen
   * @return as the other method does; it fails with {@link OrderSupersededException} if such a
   *     later order stands in the way
   */
  default CompletableFuture<Optional<Epoch>> order(Order order, long seenEpoch, Duration limit) {
    return order(order, limit);
  }

  /**
   * Returns the applications of one of {@link Epoch#versions}, or nothing if this tile does not
   * have them.
   */
  default Optional<List<Application>> version(int number) {
    return Optional.empty();
  }

  /**
   * Asks for this tile's work to be moved, because the tile is about to stop. It takes no more work
   * until it boots again.
   *
   * @return whether its work had moved within the limit
   */
  CompletableFuture<Boolean> handOver(Duration limit);

  /**
   * Stops the whole cluster with no replanning. The tile first asks for a plan that records the
   * stop, and that carries it to the other tiles. Then it stops its nodes, and ends its process
   * through {@link retile.api.host.Power#stopAfter}. A second call only waits for the first.
   *
   * @param seenEpoch the number of the newest plan that the operator has seen
   * @param limit how long to wait for that plan, before this tile stops without it
   * @return completes when the process may end, or the request is given up
   */
  default CompletableFuture<StopOutcome> stopCluster(long seenEpoch, Duration limit) {
    return CompletableFuture.failedFuture(
        new UnsupportedOperationException("this tile cannot stop the cluster"));
  }
}

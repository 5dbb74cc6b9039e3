package retile.cluster.request;

import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Function;
import retile.api.net.Endpoint;

/**
 * The outcome of one request to many peers at once.
 *
 * @param replies by peer, in the order asked
 * @param failures why each of the others gave none
 */
public record ParallelRequest(Map<String, byte[]> replies, Map<String, IOException> failures) {
  private static final int MOST_AT_ONCE = 64;

  /** Asks the peers side by side, and waits for all. The limit is for each. */
  public static ParallelRequest of(
      Endpoint endpoint, Collection<String> nodes, String kind, byte[] request, Duration limit)
      throws InterruptedException {
    return of(endpoint, nodes, kind, node -> request, limit);
  }

  /** Does the same with a request of its own for each peer. */
  public static ParallelRequest of(
      Endpoint endpoint,
      Collection<String> nodes,
      String kind,
      Function<String, byte[]> request,
      Duration limit)
      throws InterruptedException {
    ParallelRequest poll = new ParallelRequest(new LinkedHashMap<>(), new LinkedHashMap<>());
    ExecutorService askers = Executors.newFixedThreadPool(MOST_AT_ONCE);
    try {
      Map<String, Future<byte[]>> asked = new LinkedHashMap<>();
      nodes.forEach(
          node ->
              asked.put(
                  node, askers.submit(() -> endpoint.ask(node, kind, request.apply(node), limit))));
      for (Map.Entry<String, Future<byte[]>> each : asked.entrySet()) {
        try {
          poll.replies.put(each.getKey(), each.getValue().get());
        } catch (ExecutionException e) {
          poll.failures.put(
              each.getKey(),
              e.getCause() instanceof IOException cause ? cause : new IOException(e.getCause()));
        }
      }
      return poll;
    } finally {
      askers.shutdownNow();
    }
  }
}

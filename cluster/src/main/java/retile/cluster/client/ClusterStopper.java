package retile.cluster.client;

import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import retile.api.net.Endpoint;
import retile.api.status.StopOutcome;
import retile.cluster.request.ClusterStopRequest;
import retile.cluster.request.PeerReport;

/** Tells every process at once that the cluster stops, and follows each until it is gone. */
public final class ClusterStopper {
  /** A process that has done its part is gone when it does not answer for so long. */
  private static final Duration GONE_AFTER = Duration.ofSeconds(1);

  private static final Duration EXIT_LIMIT = Duration.ofSeconds(30);
  private static final Duration PAUSE = Duration.ofMillis(100);

  /**
   * What has become of the processes.
   *
   * @param stopped those that are known to have stopped
   * @param problems what is wrong with each of the others
   * @param recorded whether a plan records the stop
   */
  public record StopReport(List<String> stopped, Map<String, String> problems, boolean recorded) {}

  private final Endpoint endpoint;
  private final ClusterStopRequest request;
  private final Duration silenceLimit;
  private final AtomicBoolean recorded = new AtomicBoolean();

  private ClusterStopper(Endpoint endpoint, ClusterStopRequest request, Duration silenceLimit) {
    this.endpoint = endpoint;
    this.request = request;
    this.silenceLimit = silenceLimit;
  }

  /**
   * Stops processes. One that is silent for {@code silenceLimit} is given up. One that answers
   * bounds its own stop.
   */
  public static StopReport stop(
      Endpoint endpoint, List<String> processes, ClusterStopRequest request, Duration silenceLimit)
      throws InterruptedException {
    ClusterStopper stopper = new ClusterStopper(endpoint, request, silenceLimit);
    // No process may wait for its turn, since each stays until the others have stopped their nodes.
    ExecutorService askers = Executors.newCachedThreadPool();
    try {
      Map<String, Future<Optional<String>>> asked = new LinkedHashMap<>();
      processes.forEach(
          process -> asked.put(process, askers.submit(() -> stopper.follow(process))));
      Map<String, String> problems = new LinkedHashMap<>();
      for (Map.Entry<String, Future<Optional<String>>> each : asked.entrySet()) {
        try {
          each.getValue().get().ifPresent(problem -> problems.put(each.getKey(), problem));
        } catch (ExecutionException e) {
          throw new IllegalStateException(e.getCause());
        }
      }
      return new StopReport(
          processes.stream().filter(each -> !problems.containsKey(each)).toList(),
          problems,
          stopper.recorded.get());
    } finally {
      askers.shutdownNow();
    }
  }

  /** Returns what is wrong with a process, unless it has stopped. */
  private Optional<String> follow(String process) throws InterruptedException {
    long heardAt = System.nanoTime();
    boolean told = false;
    Optional<StopOutcome> outcome = Optional.empty();
    while (outcome.isEmpty()) {
      try {
        outcome =
            ClusterStopRequest.decodeReply(
                endpoint.ask(
                    process,
                    ClusterStopRequest.KIND,
                    request.encode(),
                    ClusterStopRequest.REPLY_WAIT.plus(ClusterClient.ANSWER_LIMIT)));
        heardAt = System.nanoTime();
        told = true;
      } catch (IOException failure) {
        if (System.nanoTime() - heardAt >= silenceLimit.toNanos()) {
          return Optional.of(
              told
                  ? "it fell silent before it had stopped its nodes"
                  : String.valueOf(failure.getMessage()));
        }
        LockSupport.parkNanos(PAUSE.toNanos());
      }
    }
    if (outcome.get() == StopOutcome.SUPERSEDED) {
      return Optional.of(
          "it runs on, as the cluster has been stopped and started since this command began");
    }
    recorded.compareAndSet(false, outcome.get() == StopOutcome.RECORDED);
    return isGoneInTime(process)
        ? Optional.empty()
        : Optional.of("it has stopped its nodes, but still answers");
  }

  private boolean isGoneInTime(String process) throws InterruptedException {
    for (long start = System.nanoTime(); System.nanoTime() - start < EXIT_LIMIT.toNanos(); ) {
      try {
        endpoint.ask(process, PeerReport.KIND, new byte[0], GONE_AFTER);
      } catch (IOException gone) {
        return true;
      }
      LockSupport.parkNanos(PAUSE.toNanos());
    }
    return false;
  }
}

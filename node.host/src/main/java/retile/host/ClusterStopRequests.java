package retile.host;

import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import retile.api.net.Endpoint;
import retile.api.status.StopOutcome;
import retile.api.status.TileControl;
import retile.cluster.request.ClusterStopRequest;
import retile.launch.RunningFramework;

/** Answers {@code retile stop}. A process that runs no tile has nothing to wait for. */
@Component(immediate = true)
public final class ClusterStopRequests {
  private final RunningFramework framework;
  private final ProcessLifecycle lifecycle;

  /** Starts to answer, until the endpoint closes. */
  @Activate
  public ClusterStopRequests(
      BundleContext context, @Reference Endpoint endpoint, @Reference ProcessLifecycle lifecycle) {
    this.lifecycle = lifecycle;
    framework = new RunningFramework(context);
    endpoint.serve(ClusterStopRequest.KIND, this::stop);
  }

  @SuppressWarnings(
      "FutureReturnValueIgnored") // The process ends whether or not the command still waits.
  private byte[] stop(byte[] bytes) throws IOException {
    ClusterStopRequest request = ClusterStopRequest.decode(bytes);
    CompletableFuture<StopOutcome> outcome =
        framework
            .service(TileControl.class)
            .map(tile -> tile.stopCluster(request.seenEpoch(), request.limit()))
            .orElseGet(() -> CompletableFuture.completedFuture(StopOutcome.UNRECORDED));
    outcome.thenAccept(
        known -> {
          if (known != StopOutcome.SUPERSEDED) {
            lifecycle.stopAfter(outcome);
          }
        });
    return ClusterStopRequest.encodeReply(
        outcome
            .thenApply(Optional::of)
            .completeOnTimeout(
                Optional.empty(), ClusterStopRequest.REPLY_WAIT.toMillis(), TimeUnit.MILLISECONDS)
            .join());
  }
}

package retile.host;

import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import retile.api.log.LogExcerpt;
import retile.api.log.LogReader;
import retile.api.net.Endpoint;
import retile.api.node.Gateway;
import retile.api.status.TileMonitor;
import retile.cluster.log.ClusterLogReader;
import retile.cluster.log.LogQuery;
import retile.cluster.log.LogSource;
import retile.launch.RunningFramework;

/** Answers {@code retile logs}, and lets this process's console and shell read all tiles' logs. */
@Component(immediate = true)
public final class LogRequests implements LogReader {
  private final LogReader reader;

  /** Starts to answer, until the endpoint closes. */
  @Activate
  public LogRequests(
      BundleContext context,
      @Reference LocalPeer peer,
      @Reference Endpoint endpoint,
      @Reference TileLog log) {
    endpoint.serve(LogQuery.KIND, request -> log.store().read(LogQuery.decode(request)).encode());
    RunningFramework framework = new RunningFramework(context);
    reader =
        new ClusterLogReader(
            LogSource.over(endpoint),
            peer.cluster().system(),
            () ->
                framework
                    .service(TileMonitor.class)
                    .flatMap(tile -> tile.status().epoch())
                    .or(() -> framework.service(Gateway.class).flatMap(Gateway::newestEpoch)));
  }

  @Override
  public LogExcerpt tail(String name, int lines) throws InterruptedException {
    return reader.tail(name, lines);
  }
}

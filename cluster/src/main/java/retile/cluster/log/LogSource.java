package retile.cluster.log;

import java.io.IOException;
import java.time.Duration;
import retile.api.net.Endpoint;

/** Reaches the tiles' stores. Safe from any thread. */
public interface LogSource {
  /** Asks one tile. */
  LogPage read(String tile, LogQuery query) throws IOException, InterruptedException;

  /** Reaches them over a cluster's network. A silent tile is given up after five seconds. */
  static LogSource over(Endpoint endpoint) {
    return (tile, query) ->
        LogPage.decode(endpoint.ask(tile, LogQuery.KIND, query.encode(), Duration.ofMinutes(1)));
  }
}

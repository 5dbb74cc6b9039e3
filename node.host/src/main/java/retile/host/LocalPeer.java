package retile.host;

import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import retile.api.model.FanSettings;
import retile.cluster.folder.ClusterFolder;

/**
 * The tile or device that this process runs, in one generation. It is registered as a service, so
 * every component that depends on it starts over with the next generation.
 *
 * @param cluster its folder, as it was read for this generation
 * @param name its name
 * @param listening completes once its port is open and its requests are served
 */
public record LocalPeer(ClusterFolder cluster, String name, CompletableFuture<Void> listening) {
  boolean isTile() {
    return !name.equals(FanSettings.NODE);
  }

  Path stateFolder() {
    return cluster.paths().state(name);
  }
}

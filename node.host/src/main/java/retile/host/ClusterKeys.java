package retile.host;

import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import retile.api.net.Endpoint;
import retile.cluster.folder.KeyFile;
import retile.cluster.key.EndpointKeys;
import retile.cluster.key.KeyRequests;

/** Takes part in rotations of the key, and takes up a {@code cluster.key} that is copied in. */
@Component(immediate = true)
public final class ClusterKeys {
  private final EndpointKeys keys;

  /** Starts to answer, and to watch the file. */
  @Activate
  public ClusterKeys(
      @Reference LocalPeer peer, @Reference Endpoint endpoint, @Reference EventLog events) {
    keys =
        new EndpointKeys(
            new KeyFile(peer.cluster().paths()), peer.cluster().keys(), endpoint, events);
    KeyRequests.serve(endpoint, keys);
    keys.follow();
  }

  @Deactivate
  void close() {
    keys.close();
  }
}

package retile.net;

import java.io.IOException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import retile.api.host.EventSink;
import retile.api.net.Endpoint;
import retile.api.net.Network;
import retile.net.auth.RemotePeer;

/** The network on JGroups. It works outside a framework too, for an operator's command. */
@Component
public final class JGroupsNetwork implements Network {
  private final Set<Endpoint> open = ConcurrentHashMap.newKeySet();

  /** Opens nothing yet. */
  public JGroupsNetwork() {}

  @Override
  public Endpoint join(Cluster cluster, String name, EventSink notices) throws IOException {
    int index = cluster.nodes().stream().map(Peer::name).toList().indexOf(name);
    if (index < 0) {
      throw new IllegalArgumentException("the cluster has no node \"" + name + "\"");
    }
    return open(cluster, index, notices);
  }

  @Override
  public Endpoint visit(Cluster cluster) throws IOException {
    return open(cluster, RemotePeer.CLIENT, notice -> {});
  }

  private Endpoint open(Cluster cluster, int self, EventSink notices) throws IOException {
    Endpoint endpoint = new UdpEndpoint(cluster, self, notices, open::remove);
    open.add(endpoint);
    return endpoint;
  }

  @Deactivate
  void close() {
    open.forEach(Endpoint::close);
  }
}

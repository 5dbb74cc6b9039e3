package retile.api.net;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import javax.crypto.SecretKey;
import org.osgi.annotation.versioning.ProviderType;
import retile.api.host.EventSink;

/** Opens endpoints. They close when the bundle that offers this service stops. */
@ProviderType
public interface Network {
  /**
   * Opens a node's endpoint, on its port.
   *
   * @param notices is told of dropped traffic, refused sends and duplicate names, at a rate that a
   *     log can bear
   * @throws java.net.BindException if the port is taken, or the address is not this machine's
   */
  Endpoint join(Cluster cluster, String name, EventSink notices) throws IOException;

  /** Opens an endpoint that can only ask, on any free port. */
  Endpoint visit(Cluster cluster) throws IOException;

  /**
   * Who can be reached, and what a peer must share to be heard.
   *
   * @param nodes in the same order on every peer
   * @param keys encrypt and authenticate all traffic
   * @param fingerprint stands for the system that the cluster runs
   */
  record Cluster(List<Peer> nodes, TrafficKeys keys, long fingerprint) {
    /** Copies the list. */
    public Cluster {
      nodes = List.copyOf(nodes);
    }

    /** Describes a cluster with one key. */
    public Cluster(List<Peer> nodes, SecretKey key, long fingerprint) {
      this(nodes, new TrafficKeys(0, Map.of(0L, key), 0), fingerprint);
    }

    /** Returns the key that encrypts what is sent. */
    public SecretKey key() {
      return keys.sendingKey();
    }
  }

  /**
   * A tile or the fan's process.
   *
   * @param name its name in the system
   * @param host an IP address, or a name that is looked up again and again
   * @param port its UDP port
   */
  record Peer(String name, String host, int port) {}
}

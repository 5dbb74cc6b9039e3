package retile.api.net;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.osgi.annotation.versioning.ConsumerType;
import org.osgi.annotation.versioning.ProviderType;
import retile.api.host.Transport;

/**
 * One peer's end of the network: a {@link Transport} for the protocol, and requests with replies.
 * Safe from any thread. Whatever arrives was sent by a holder of the cluster's key.
 */
@ProviderType
public interface Endpoint extends Transport, AutoCloseable {
  /** The most bytes in a message. */
  int MESSAGE_LIMIT = 256 << 10;

  /** The most bytes in a request or a reply. */
  int REQUEST_LIMIT = 16 << 20;

  /**
   * Sends a request to a node, which may be this one, and waits for its reply. Lost parts are sent
   * again, and the node handles the request at most once in its life.
   *
   * @param kind what {@link #serve} was given there
   * @param limit how long the whole exchange may take
   * @throws Refusal if the node answered, but not with a reply
   * @throws java.net.NoRouteToHostException if the node's name has no address, this machine refuses
   *     to send there, or their keys or wire versions do not match. The message says which, for a
   *     person.
   * @throws IOException if the limit passed, or the node was silent for five seconds or restarted.
   *     It may have handled the request all the same.
   */
  byte[] ask(String node, String kind, byte[] request, Duration limit)
      throws IOException, InterruptedException;

  /** Sets who answers the requests of one kind. Until then they are refused. */
  void serve(String kind, Handler handler);

  /** Returns how much traffic was dropped so far, for each cause. */
  Map<Drop, Long> dropped();

  /**
   * Says, for a person, which machines use this endpoint's name, if its peers have found more than
   * one. For as long as they do, none of its messages is delivered.
   */
  default Optional<String> nameConflict() {
    return Optional.empty();
  }

  /**
   * Goes on with other addresses, and loses no traffic with the peers that keep theirs. If this
   * endpoint's own address changes, it listens on the old one too for ten seconds.
   *
   * @param nodes the present list with other addresses, or with more nodes at its end
   * @throws java.net.BindException if it cannot listen on its new address. The others' addresses
   *     have changed all the same.
   */
  default void setNodes(List<Network.Peer> nodes) throws IOException {
    throw new IOException("this network's addresses are fixed");
  }

  /**
   * Goes on with other keys. No traffic is lost with a peer while each accepts the key that the
   * other sends with.
   */
  default void setKeys(TrafficKeys keys) {
    throw new UnsupportedOperationException("this network's key is fixed");
  }

  /** Returns what is known of each node, by its name. */
  default Map<String, PeerContact> contacts() {
    return Map.of();
  }

  /** Frees the port, and fails the requests that wait. */
  @Override
  void close();

  /** Answers requests. Each runs on a thread of its own, and may block. */
  @ConsumerType
  interface Handler {
    /** Returns the reply. An exception reaches the asker as a {@link Refusal} with its message. */
    byte[] answer(byte[] request) throws IOException, InterruptedException;
  }
}

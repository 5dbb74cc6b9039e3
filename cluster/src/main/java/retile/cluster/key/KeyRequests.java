package retile.cluster.key;

import java.io.IOException;
import java.security.KeyPair;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import retile.api.net.Endpoint;
import retile.cluster.folder.KeyRing;
import retile.cluster.request.RequestWriter;

/** A process's side of a {@link KeyRotation}. Thread-safe. */
public final class KeyRequests {
  /** An empty request, whose reply is a public key for one {@link SealedRing}. */
  static final String OFFER = "key-offer";

  private static final int MOST_OFFERS = 16;

  private final Endpoint endpoint;
  private final EndpointKeys keys;
  private final Deque<KeyPair> offers = new ArrayDeque<>();

  private KeyRequests(Endpoint endpoint, EndpointKeys keys) {
    this.endpoint = endpoint;
    this.keys = keys;
  }

  /** Starts to answer, until the endpoint closes. */
  public static void serve(Endpoint endpoint, EndpointKeys keys) {
    KeyRequests requests = new KeyRequests(endpoint, keys);
    endpoint.serve(KeyState.KIND, request -> requests.state());
    endpoint.serve(OFFER, request -> requests.offer());
    endpoint.serve(SealedRing.KIND, requests::update);
  }

  private byte[] state() {
    Map<String, Long> silences = new HashMap<>();
    endpoint
        .contacts()
        .forEach(
            (name, contact) ->
                contact
                    .silence()
                    .filter(unused -> contact.mismatch().isEmpty())
                    .ifPresent(silence -> silences.put(name, silence.toMillis())));
    KeyRing ring = keys.ring();
    return new KeyState(ring.highest(), ring.isRotating(), silences).encode();
  }

  private synchronized byte[] offer() throws IOException {
    KeyPair pair = SealedRing.newPair();
    offers.add(pair);
    if (offers.size() > MOST_OFFERS) {
      offers.remove();
    }
    return new RequestWriter().bytes(pair.getPublic().getEncoded()).toArray();
  }

  private byte[] update(byte[] request) throws IOException {
    SealedRing sealed = SealedRing.decode(request);
    keys.adopt(sealed.open(takeOffer(sealed)));
    return state();
  }

  private synchronized KeyPair takeOffer(SealedRing sealed) throws IOException {
    KeyPair pair =
        offers.stream()
            .filter(sealed::isFor)
            .findFirst()
            .orElseThrow(() -> new IOException("it has restarted meanwhile"));
    offers.remove(pair);
    return pair;
  }
}

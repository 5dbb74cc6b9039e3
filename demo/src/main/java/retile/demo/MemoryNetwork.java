package retile.demo;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import retile.api.host.Transport;
import retile.scenario.Connectivity;

/** Carries bytes between the frameworks of one JVM, over the paths that the connectivity leaves. */
final class MemoryNetwork {
  private final Connectivity connectivity;
  private final Map<String, Consumer<byte[]>> receivers = new ConcurrentHashMap<>();

  MemoryNetwork(Connectivity connectivity) {
    this.connectivity = connectivity;
  }

  Transport transportOf(String peer) {
    return new Transport() {
      @Override
      public void send(String to, byte[] message) {
        Consumer<byte[]> receiver = receivers.get(to);
        if (receiver != null && connectivity.carries(peer, to)) {
          // A copy, because a sender may pass one array to many peers.
          receiver.accept(message.clone());
        }
      }

      @Override
      public void listen(@Nullable Consumer<byte[]> receiver) {
        if (receiver == null) {
          receivers.remove(peer);
        } else {
          receivers.put(peer, receiver);
        }
      }
    };
  }
}

package retile.tile.net;

import java.util.List;
import org.jspecify.annotations.Nullable;
import retile.tile.wire.Message;

/** Says when to send something that must be repeated: at once if it is new, then at intervals. */
public final class Retransmitter {
  private final PeerEndpoint endpoint;

  private @Nullable Object last;
  private long sentAt;

  /** Repeats once a heartbeat. */
  public Retransmitter(PeerEndpoint endpoint) {
    this.endpoint = endpoint;
  }

  /**
   * Sends a message to some peers if it differs from the last, or that one was sent a while ago.
   */
  public void send(List<Integer> peers, Message message) {
    if (endpoint.now() - sentAt >= endpoint.peers().intervals().heartbeatMillis()
        || !message.equals(last)) {
      last = message;
      sentAt = endpoint.now();
      endpoint.send(peers, message);
    }
  }
}

package retile.net.stack;

import java.io.IOException;
import java.security.SecureRandom;
import java.util.function.BiConsumer;
import org.jgroups.BytesMessage;
import org.jgroups.JChannel;
import org.jgroups.Message;
import org.jgroups.Receiver;
import org.jgroups.logging.LogFactory;
import retile.api.host.Clock;
import retile.api.net.Network;
import retile.net.auth.DatagramAuthenticator;
import retile.net.auth.RemotePeer;

/** Sends and receives authenticated messages, which may be lost. Thread-safe. */
public final class Channel implements AutoCloseable {
  static {
    // What matters is counted and reported by DropCounter.
    LogFactory.useNoopLogger(true);
  }

  private final Sockets sockets;
  private final Fragments fragments = new Fragments();
  private final JChannel channel;

  /** Binds the port of the process at an index, or any port for {@link RemotePeer#CLIENT}. */
  public Channel(Network.Cluster cluster, int self, DropCounter drops, Clock clock)
      throws IOException {
    sockets = new Sockets(cluster.nodes(), self, drops);
    try {
      DatagramAuthenticator authenticator =
          new DatagramAuthenticator(cluster, self, sockets, clock, new SecureRandom());
      channel =
          new JChannel(new AuthenticatedUdp(sockets, authenticator), fragments).name("endpoint");
    } catch (Exception e) {
      sockets.close();
      throw new IOException("JGroups cannot be set up: " + e, e);
    }
  }

  /** Starts to receive. The receiver is called on one thread, and must not block. */
  public void open(BiConsumer<RemotePeer, byte[]> receiver) throws IOException {
    channel.setReceiver(
        new Receiver() {
          @Override
          public void receive(Message message) {
            receiver.accept(AuthenticatedUdp.peerAt(message.getSrc()), message.getArray());
          }
        });
    try {
      channel.connect("retile");
    } catch (Exception e) {
      close();
      throw new IOException("JGroups cannot start: " + e, e);
    }
  }

  /** Sends without blocking. */
  public void send(RemotePeer to, byte[] message) {
    fragments.down(new BytesMessage(AuthenticatedUdp.addressOf(to), message));
  }

  @Override
  public void close() {
    sockets.close();
    channel.close();
  }
}

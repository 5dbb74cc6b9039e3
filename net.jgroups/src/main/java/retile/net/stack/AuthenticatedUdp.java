package retile.net.stack;

import java.net.DatagramSocket;
import java.net.SocketAddress;
import java.util.Arrays;
import org.jgroups.Address;
import org.jgroups.Message;
import org.jgroups.protocols.UDP;
import org.jgroups.stack.IpAddress;
import org.jgroups.util.UUID;
import org.jspecify.annotations.Nullable;
import retile.net.auth.DatagramAuthenticator;
import retile.net.auth.RemotePeer;

/**
 * JGroups' UDP transport behind a {@link DatagramAuthenticator}. It sends on the caller's thread
 * and delivers on the socket's, with no queue that one peer could fill.
 */
final class AuthenticatedUdp extends UDP {
  private final Sockets sockets;
  private final DatagramAuthenticator authenticator;

  AuthenticatedUdp(Sockets sockets, DatagramAuthenticator authenticator) {
    this.sockets = sockets;
    this.authenticator = authenticator;
    bind_addr = sockets.listening().getLocalAddress();
    ip_mcast = false;
    bundler_type = "no-bundler";
    time_service_interval = 0;
    logical_addr_cache_reaper_interval = 0;
  }

  static Address addressOf(RemotePeer peer) {
    return new UUID(peer.index(), peer.bootId());
  }

  static RemotePeer peerAt(Address address) {
    UUID both = (UUID) address;
    int index = (int) both.getMostSignificantBits();
    return index == RemotePeer.CLIENT
        ? new RemotePeer(index, both.getLeastSignificantBits())
        : RemotePeer.process(index);
  }

  @Override
  protected void createSockets() {
    sock = sockets.listening();
  }

  @Override
  public @Nullable Object down(Message message) {
    authenticator.send(peerAt(message.getDest()), Frames.encode(message));
    return null;
  }

  /** Reads one more socket, until it is closed. */
  void read(DatagramSocket socket) {
    new PacketReceiver(socket, "unicast receiver").start();
  }

  @Override
  public synchronized void receive(Address sender, byte[] data, int offset, int length) {
    SocketAddress origin = ((IpAddress) sender).getSocketAddress();
    DatagramAuthenticator.ReceivedPayload arrival =
        authenticator.receive(origin, Arrays.copyOfRange(data, offset, offset + length));
    if (arrival != null) {
      Message message = Frames.decode(arrival.payload(), cause -> sockets.dropped(cause, origin));
      if (message != null) {
        // With its boot ID, so that fragments from before a restart never join later ones.
        up_prot.up(message.setSrc(new UUID(arrival.from().index(), arrival.bootId())));
      }
    }
  }
}

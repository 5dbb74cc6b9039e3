package retile.net.stack;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.MulticastSocket;
import java.net.SocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import retile.api.net.Drop;
import retile.api.net.Network;
import retile.net.auth.DatagramAuthenticator;
import retile.net.auth.RemotePeer;

/**
 * The socket that an endpoint listens on, and one more for each process that it sends to.
 *
 * <p>Datagrams for a machine that is off wait in the kernel for an answer to ARP, and count against
 * their socket's buffer. With one socket for all, they would soon stop the traffic to the others.
 */
final class Sockets implements DatagramAuthenticator.DatagramSink, AutoCloseable {
  /** The kernel may grant less. */
  private static final int BUFFER_BYTES = 1 << 20;

  private final PeerAddresses peerAddresses;
  private final DropCounter drops;
  private final boolean client;
  private final Set<Integer> processPorts;
  private final MulticastSocket listening;
  private final Map<Integer, DatagramChannel> outgoing = new HashMap<>();

  Sockets(List<Network.Peer> processes, int self, DropCounter drops) throws IOException {
    this.drops = drops;
    client = self == RemotePeer.CLIENT;
    processPorts = processes.stream().map(Network.Peer::port).collect(Collectors.toSet());
    // JGroups wants this type of socket. It joins no group.
    listening = new MulticastSocket(null);
    peerAddresses = new PeerAddresses(processes);
    try {
      listening.setReuseAddress(false);
      listening.setReceiveBufferSize(BUFFER_BYTES);
      listening.setSendBufferSize(BUFFER_BYTES);
      listening.bind(
          client
              ? freeAddress(peerAddresses.clientAddress().getAddress())
              : PeerAddresses.listeningAddress(processes.get(self)));
    } catch (IOException e) {
      close();
      throw e;
    }
  }

  MulticastSocket listening() {
    return listening;
  }

  @Override
  public synchronized void toProcess(int index, byte[] datagram) {
    InetSocketAddress address = peerAddresses.addressOf(index);
    if (address == null || listening.isClosed()) {
      return;
    }
    // Replies to a client go to the port that it sent from, and loopback never queues.
    if (client || address.getAddress().isLoopbackAddress()) {
      sendFromListening(address, datagram);
      return;
    }
    try {
      channelTo(index).send(ByteBuffer.wrap(datagram), address);
    } catch (IOException unreachable) {
      // The same as a loss on the way.
    }
  }

  @Override
  public void toClient(SocketAddress address, byte[] datagram) {
    sendFromListening(address, datagram);
  }

  private void sendFromListening(SocketAddress address, byte[] datagram) {
    try {
      listening.send(new DatagramPacket(datagram, datagram.length, address));
    } catch (IOException | IllegalArgumentException unreachable) {
      // The same as a loss on the way.
    }
  }

  @Override
  public void dropped(Drop cause, SocketAddress origin) {
    drops.report(cause, origin);
  }

  /**
   * Returns a free port that is no process's, since that process may start on this machine later.
   */
  private InetSocketAddress freeAddress(InetAddress host) throws IOException {
    while (true) {
      try (DatagramSocket probe = new DatagramSocket(0, host)) {
        if (!processPorts.contains(probe.getLocalPort())) {
          return new InetSocketAddress(host, probe.getLocalPort());
        }
      }
    }
  }

  private DatagramChannel channelTo(int index) throws IOException {
    DatagramChannel channel = outgoing.get(index);
    if (channel == null || !channel.isOpen()) {
      channel = DatagramChannel.open();
      try {
        channel.configureBlocking(false);
        channel.setOption(StandardSocketOptions.SO_SNDBUF, BUFFER_BYTES);
        channel.setOption(StandardSocketOptions.SO_RCVBUF, 1);
        channel.bind(freeAddress(listening.getLocalAddress()));
      } catch (IOException e) {
        channel.close();
        throw e;
      }
      outgoing.put(index, channel);
    }
    return channel;
  }

  @Override
  public synchronized void close() {
    peerAddresses.close();
    listening.close();
    for (DatagramChannel channel : outgoing.values()) {
      try {
        channel.close();
      } catch (IOException e) {
        // It only ever sent, so nothing is lost.
      }
    }
  }
}

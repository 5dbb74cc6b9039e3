package retile.system.cluster;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Passes UDP on between ports of loopback, and keeps a copy. Replies go to the latest sender. */
final class RecordingRelay implements AutoCloseable {
  private final List<DatagramSocket> sockets = new ArrayList<>();
  private final Queue<String> datagrams = new ConcurrentLinkedQueue<>();

  /** Returns a new port that leads to another. */
  int portFor(int port) throws IOException {
    DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress());
    sockets.add(socket);
    new Thread(
            () -> pass(socket, new InetSocketAddress(InetAddress.getLoopbackAddress(), port)),
            "relay")
        .start();
    return socket.getLocalPort();
  }

  int count() {
    return datagrams.size();
  }

  boolean saw(String text) {
    return datagrams.stream().anyMatch(datagram -> datagram.contains(text));
  }

  private void pass(DatagramSocket socket, SocketAddress target) {
    SocketAddress sender = null;
    try {
      while (true) {
        DatagramPacket packet = new DatagramPacket(new byte[2048], 2048);
        socket.receive(packet);
        datagrams.add(
            new String(packet.getData(), 0, packet.getLength(), StandardCharsets.ISO_8859_1));
        boolean reply = packet.getSocketAddress().equals(target);
        sender = reply ? sender : packet.getSocketAddress();
        if (sender != null) {
          packet.setSocketAddress(reply ? sender : target);
          socket.send(packet);
        }
      }
    } catch (IOException closed) {
      // The test has ended.
    }
  }

  @Override
  public void close() {
    sockets.forEach(DatagramSocket::close);
  }
}

package retile.net.stack;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.MulticastSocket;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Timer;
import java.util.TimerTask;
import java.util.function.Consumer;

/** The socket that an endpoint listens on, and for a while those of its earlier addresses. */
final class ListeningSockets implements AutoCloseable {
  /** The kernel may grant less. */
  static final int BUFFER_BYTES = 1 << 20;

  private final Duration overlap;
  private final Map<InetSocketAddress, MulticastSocket> open = new HashMap<>();
  private final Map<InetSocketAddress, Timer> closers = new HashMap<>();
  private InetSocketAddress address;
  private volatile MulticastSocket current;

  ListeningSockets(InetSocketAddress address, Duration overlap) throws IOException {
    this.address = address;
    this.overlap = overlap;
    current = bind(address);
  }

  MulticastSocket current() {
    return current;
  }

  /** Listens on another address, and hands over its socket if that is a new one. */
  synchronized void moveTo(InetSocketAddress next, Consumer<DatagramSocket> reader)
      throws IOException {
    if (next.equals(address) || current.isClosed()) {
      return;
    }
    MulticastSocket socket = open.get(next);
    if (socket == null) {
      socket = bind(next);
      reader.accept(socket);
    }
    Optional.ofNullable(closers.remove(next)).ifPresent(Timer::cancel);
    closeLater(address);
    address = next;
    current = socket;
  }

  private MulticastSocket bind(InetSocketAddress local) throws IOException {
    // One address and all addresses can have the same port only while both sockets allow it.
    List<MulticastSocket> sharing =
        open.values().stream().filter(each -> each.getLocalPort() == local.getPort()).toList();
    // JGroups wants this type of socket. It joins no group.
    MulticastSocket socket = new MulticastSocket(null);
    try {
      for (MulticastSocket each : sharing) {
        each.setReuseAddress(true);
      }
      socket.setReuseAddress(!sharing.isEmpty());
      socket.setReceiveBufferSize(BUFFER_BYTES);
      socket.setSendBufferSize(BUFFER_BYTES);
      socket.bind(local);
      socket.setReuseAddress(false);
    } catch (IOException e) {
      socket.close();
      throw e;
    } finally {
      for (MulticastSocket each : sharing) {
        each.setReuseAddress(false);
      }
    }
    open.put(local, socket);
    return socket;
  }

  private void closeLater(InetSocketAddress left) {
    Timer timer = new Timer("retile-old-address", true);
    closers.put(left, timer);
    timer.schedule(
        new TimerTask() {
          @Override
          public void run() {
            expire(left, timer);
          }
        },
        overlap.toMillis());
  }

  private synchronized void expire(InetSocketAddress left, Timer timer) {
    timer.cancel();
    if (closers.remove(left, timer)) {
      Optional.ofNullable(open.remove(left)).ifPresent(DatagramSocket::close);
    }
  }

  @Override
  public synchronized void close() {
    closers.values().forEach(Timer::cancel);
    open.values().forEach(DatagramSocket::close);
  }
}

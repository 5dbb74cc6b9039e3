package retile.net.stack;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.net.BindException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.MulticastSocket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ListeningSocketsTest {
  @Test
  void oneAddressGivesWayToAllOnTheSamePortWhichStaysTaken() throws IOException {
    InetSocketAddress one;
    try (DatagramSocket free = new DatagramSocket(0)) {
      one = new InetSocketAddress(InetAddress.getLoopbackAddress(), free.getLocalPort());
    }
    List<DatagramSocket> opened = new ArrayList<>();
    try (ListeningSockets sockets = new ListeningSockets(one, Duration.ofMillis(1))) {
      DatagramSocket old = sockets.current();
      sockets.moveTo(new InetSocketAddress(one.getPort()), opened::add);
      assertEquals(List.of(sockets.current()), opened);
      await().pollInterval(Duration.ofMillis(5)).until(old::isClosed);
      assertFalse(sockets.current().isClosed());
      assertThrows(BindException.class, () -> new MulticastSocket(one).close());
    }
    assertTrue(opened.get(0).isClosed());
  }
}

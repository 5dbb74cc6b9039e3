package retile.net.stack;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import retile.api.host.Clock;
import retile.api.host.Event;
import retile.api.net.Network;
import retile.net.auth.RemotePeer;

/** Real sockets, and a name that has an IPv4 and an IPv6 address, both on loopback. */
class SeveralAddressesTest {
  private final List<Channel> channels = new ArrayList<>();
  private final Queue<Event> notices = new ConcurrentLinkedQueue<>();

  @AfterEach
  void close() {
    channels.forEach(Channel::close);
  }

  @ParameterizedTest
  @CsvSource({
    "127.0.0.1, both, ::1",
    "::1, both, 127.0.0.1",
    "::1, ::1, ::1",
    "127.0.0.1, ::1, ::1",
    "::1, 127.0.0.1, 127.0.0.1"
  })
  void aPeerIsReachedWhereItListens(String own, String written, String listening) throws Exception {
    int[] ports = new int[2];
    try (DatagramSocket first = new DatagramSocket(0, InetAddress.getByName("::1"));
        DatagramSocket second = new DatagramSocket(0, InetAddress.getByName("::1"))) {
      ports[0] = first.getLocalPort();
      ports[1] = second.getLocalPort();
    } catch (IOException e) {
      assumeTrue(false, "needs IPv6 on loopback");
    }
    AtomicBoolean arrived = new AtomicBoolean();
    open(1, own, listening, ports).open((from, bytes) -> arrived.set(true));
    for (int self : new int[] {0, RemotePeer.CLIENT}) {
      arrived.set(false);
      Channel sender = open(self, own, written, ports);
      sender.open((from, bytes) -> {});
      await()
          .atMost(Duration.ofSeconds(30))
          .pollInterval(Duration.ofMillis(10))
          .until(
              () -> {
                sender.send(RemotePeer.process(1), new byte[1]);
                return arrived.get();
              });
    }
    assertEquals(List.of(), List.copyOf(notices));
  }

  private Channel open(int self, String first, String second, int[] ports) throws IOException {
    Network.Cluster cluster =
        new Network.Cluster(
            List.of(
                new Network.Peer("a", first, ports[0]), new Network.Peer("b", second, ports[1])),
            new SecretKeySpec(new byte[] {1}, "HmacSHA256"),
            1);
    InetAddress[] both = {InetAddress.getByName("127.0.0.1"), InetAddress.getByName("::1")};
    Clock clock = () -> System.nanoTime() / 1_000_000;
    Channel channel =
        new Channel(
            cluster,
            self,
            new DropCounter(notices::add, clock),
            clock,
            host -> host.equals("both") ? both : InetAddress.getAllByName(host));
    channels.add(channel);
    return channel;
  }
}

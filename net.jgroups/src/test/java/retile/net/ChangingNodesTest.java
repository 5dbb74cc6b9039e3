package retile.net;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.IOException;
import java.net.BindException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import retile.api.net.Drop;
import retile.api.net.Endpoint;
import retile.api.net.Network;

/** Processes that come and move, on real sockets. */
class ChangingNodesTest {
  private static final Duration LIMIT = Duration.ofSeconds(60);
  private static final String LOOPBACK = "127.0.0.1";

  private final JGroupsNetwork network = new JGroupsNetwork();
  private final int[] ports = new int[3];
  private List<Network.Peer> first;
  private Endpoint a;
  private Endpoint b;

  @BeforeEach
  void start() throws IOException {
    try (DatagramSocket one = bind(0);
        DatagramSocket two = bind(0);
        DatagramSocket three = bind(0)) {
      ports[0] = one.getLocalPort();
      ports[1] = two.getLocalPort();
      ports[2] = three.getLocalPort();
    }
    first = List.of(peer("a", 0), peer("b", 1));
    a = join("a", first);
    b = join("b", first);
  }

  @AfterEach
  void close() {
    network.close();
  }

  @Test
  void aNewProcessIsReachedAndHeard() throws Exception {
    List<Network.Peer> next = List.of(peer("a", 0), peer("b", 1), peer("c", 2));
    Endpoint c = join("c", next);
    Endpoint client = network.visit(cluster(first));
    a.setNodes(next);
    client.setNodes(next);
    assertReaches(a, "c");
    assertReaches(c, "a");
    assertReaches(client, "c");
    assertReaches(a, "b");
  }

  @Test
  void noMessageIsLostWhileAProcessMovesAndLearnsOfItLast() throws Exception {
    assertReaches(a, "b");
    BlockingQueue<byte[]> received = new LinkedBlockingQueue<>();
    b.listen(received::add);
    List<Network.Peer> next = List.of(peer("a", 0), peer("b", 2));
    for (Endpoint learner : List.of(a, b)) {
      learner.setNodes(next);
      a.send("b", new byte[] {7});
      assertArrayEquals(new byte[] {7}, received.poll(LIMIT.toSeconds(), TimeUnit.SECONDS));
    }
    assertReaches(network.visit(cluster(first)), "b");
    assertReaches(network.visit(cluster(next)), "b");
    assertReaches(b, "b");
    b.close();
    join("b", next);
    assertReaches(a, "b");
  }

  @Test
  void anAddressThatIsTakenLeavesTheOldOneInUseUntilItIsFree() throws Exception {
    List<Network.Peer> next = List.of(peer("a", 0), peer("b", 2));
    try (DatagramSocket taken = bind(ports[2])) {
      assertThrows(BindException.class, () -> b.setNodes(next), taken.toString());
      assertReaches(a, "b");
      assertReaches(b, "b");
    }
    b.setNodes(next);
    assertReaches(network.visit(cluster(next)), "b");
    b.setNodes(first);
    assertReaches(b, "b");
  }

  @Test
  void aRemovedProcessesAddressGoesToANewOne() throws Exception {
    b.close();
    List<Network.Peer> next = List.of(peer("a", 0), peer("b", 1), peer("c", 1));
    Endpoint c = join("c", next);
    a.setNodes(next);
    a.send("b", new byte[1]);
    assertReaches(a, "c");
    assertEquals(0, c.dropped().get(Drop.MALFORMED));
  }

  @Test
  void aListThatLosesOrReordersAProcessIsRefused() {
    assertThrows(IllegalArgumentException.class, () -> a.setNodes(List.of(peer("a", 0))));
    assertThrows(
        IllegalArgumentException.class, () -> a.setNodes(List.of(peer("b", 1), peer("a", 0))));
  }

  private static void assertReaches(Endpoint from, String name) throws Exception {
    assertEquals(
        name, new String(from.ask(name, "name", new byte[0], LIMIT), StandardCharsets.UTF_8));
  }

  private Endpoint join(String name, List<Network.Peer> nodes) throws IOException {
    Endpoint endpoint = network.join(cluster(nodes), name, event -> {});
    endpoint.serve("name", request -> name.getBytes(StandardCharsets.UTF_8));
    return endpoint;
  }

  private static Network.Cluster cluster(List<Network.Peer> nodes) {
    return new Network.Cluster(nodes, new SecretKeySpec(new byte[] {1}, "HmacSHA256"), 1);
  }

  private Network.Peer peer(String name, int place) {
    return new Network.Peer(name, LOOPBACK, ports[place]);
  }

  private static DatagramSocket bind(int port) throws IOException {
    return new DatagramSocket(new InetSocketAddress(LOOPBACK, port));
  }
}

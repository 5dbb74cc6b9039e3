package retile.net.auth;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import retile.api.net.Drop;
import retile.api.net.Network;

class DatagramAuthenticatorTest {
  private static final SocketAddress ORIGIN =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), 1);
  private static final long SYSTEM = 7;

  private final SplittableRandom random = new SplittableRandom(1);
  private long now;
  private final TestEndpoint a = new TestEndpoint(0, "key", SYSTEM);
  private final TestEndpoint b = new TestEndpoint(1, "key", SYSTEM);

  private final class TestEndpoint implements DatagramAuthenticator.DatagramSink {
    private final DatagramAuthenticator authenticator;
    private final Queue<byte[]> sent = new ArrayDeque<>();
    private final List<String> received = new ArrayList<>();
    private final List<Drop> drops = new ArrayList<>();
    private RemotePeer lastFrom;

    TestEndpoint(int index, String key, long system) {
      List<Network.Peer> processes =
          Collections.nCopies(3, new Network.Peer("node", "127.0.0.1", 1));
      authenticator =
          new DatagramAuthenticator(
              new Network.Cluster(processes, key(key), system), index, this, () -> now, random);
    }

    void send(int to, String text) {
      authenticator.send(RemotePeer.process(to), text.getBytes(StandardCharsets.UTF_8));
    }

    void receive(byte[] datagram) {
      DatagramAuthenticator.ReceivedPayload arrival = authenticator.receive(ORIGIN, datagram);
      if (arrival != null) {
        lastFrom = arrival.from();
        received.add(StandardCharsets.UTF_8.decode(arrival.payload()).toString());
      }
    }

    @Override
    public void toProcess(int index, byte[] datagram) {
      sent.add(datagram);
    }

    @Override
    public void answerProcess(int index, SocketAddress origin, byte[] datagram) {
      sent.add(datagram);
    }

    @Override
    public void probeAnswered(int index, long probe) {}

    @Override
    public void duplicated(int index, String hosts) {
      throw new AssertionError("no test here has two processes with one name");
    }

    @Override
    public void toClient(SocketAddress address, byte[] datagram) {
      sent.add(datagram);
    }

    @Override
    public void dropped(Drop cause, SocketAddress origin) {
      drops.add(cause);
    }
  }

  private static SecretKeySpec key(String text) {
    return new SecretKeySpec(text.getBytes(StandardCharsets.UTF_8), "HmacSHA256");
  }

  /** Carries datagrams both ways until none is left, and returns those of the first end. */
  private static List<byte[]> exchange(TestEndpoint first, TestEndpoint second) {
    List<byte[]> recorded = new ArrayList<>();
    while (!first.sent.isEmpty() || !second.sent.isEmpty()) {
      if (first.sent.isEmpty()) {
        first.receive(second.sent.remove());
      } else {
        recorded.add(first.sent.peek());
        second.receive(first.sent.remove());
      }
    }
    return recorded;
  }

  private byte[] datagramOf(String text) {
    a.send(1, "first");
    exchange(a, b);
    b.received.clear();
    a.send(1, text);
    return a.sent.remove();
  }

  @Test
  void theFirstMessagesSurviveTheHandshake() {
    a.send(1, "one");
    a.send(1, "two");
    exchange(a, b);
    assertEquals(List.of("one", "two"), b.received);
    assertEquals(List.of(), b.drops);
  }

  @Test
  void aMessageThatWaitedLongForItsNonceIsLost() {
    a.send(1, "old");
    now += 1_000;
    a.send(1, "new");
    exchange(a, b);
    assertEquals(List.of("new"), b.received);
  }

  @Test
  void anotherKeyGetsNoAnswer() {
    TestEndpoint outsider = new TestEndpoint(0, "other", SYSTEM);
    outsider.send(1, "hello");
    b.receive(outsider.sent.remove());
    assertEquals(List.of(Drop.WRONG_KEY), b.drops);
    assertTrue(b.sent.isEmpty());
  }

  @Test
  void bothEndsLearnThatTheirSystemsDiffer() {
    TestEndpoint other = new TestEndpoint(0, "key", SYSTEM + 1);
    other.send(1, "hello");
    exchange(other, b);
    assertEquals(List.of(Drop.OTHER_SYSTEM), b.drops);
    assertEquals(List.of(Drop.OTHER_SYSTEM), other.drops);
    assertEquals(List.of(), b.received);
  }

  @Test
  void reorderedDatagramsArriveOnceEach() {
    List<byte[]> datagrams = new ArrayList<>(List.of(datagramOf("0")));
    for (int number = 1; number < 60; number++) {
      a.send(1, Integer.toString(number));
    }
    datagrams.addAll(a.sent);
    datagrams.addAll(List.copyOf(datagrams));
    Collections.shuffle(datagrams, new Random(1));
    datagrams.forEach(b::receive);
    assertEquals(60, b.received.size());
    assertEquals(60, Set.copyOf(b.received).size());
    assertEquals(Collections.nCopies(60, Drop.REPLAYED), b.drops);
  }

  @Test
  void aReplayFromBeyondTheWindowIsDropped() {
    byte[] old = datagramOf("old");
    b.receive(old);
    for (int later = 0; later < 200; later++) {
      a.send(1, "later");
      exchange(a, b);
      b.receive(old);
    }
    assertEquals(1, Collections.frequency(b.received, "old"));
  }

  @Test
  void aRestartedReceiverTakesNewMessagesAndNoRecordedOnes() {
    a.send(1, "before");
    List<byte[]> recorded = exchange(a, b);
    TestEndpoint restarted = new TestEndpoint(1, "key", SYSTEM);
    recorded.forEach(restarted::receive);
    restarted.sent.clear();
    a.send(1, "after");
    exchange(a, restarted);
    recorded.forEach(restarted::receive);
    exchange(a, restarted);
    assertEquals(List.of("after"), restarted.received);
  }

  @Test
  void aSenderThatWasForgottenCannotBeReplayedAndCanGoOn() {
    byte[] old = datagramOf("old");
    b.receive(old);
    for (int visit = 0; visit < 2 * DatagramAuthenticator.MOST_CLIENTS; visit++) {
      TestEndpoint client = new TestEndpoint(RemotePeer.CLIENT, "key", SYSTEM);
      client.send(1, "visit");
      exchange(client, b);
      b.authenticator.send(b.lastFrom, new byte[] {'!'});
      exchange(client, b);
      assertEquals(List.of("!"), client.received);
    }
    b.received.clear();
    b.receive(old);
    b.sent.clear();
    a.send(1, "new");
    exchange(a, b);
    b.receive(old);
    assertEquals(List.of("new"), b.received);
  }

  @Test
  void aDatagramForOneProcessIsOfNoUseAtAnother() {
    TestEndpoint c = new TestEndpoint(2, "key", SYSTEM);
    c.receive(datagramOf("for b"));
    assertEquals(List.of(Drop.MALFORMED), c.drops);
  }

  @Test
  void everyChangeOfADatagramIsDroppedAndCounted() {
    byte[] whole = datagramOf("payload");
    for (int bit = 0; bit < 8 * whole.length; bit++) {
      byte[] changed = whole.clone();
      changed[bit / 8] ^= (byte) (1 << (bit % 8));
      b.receive(changed);
    }
    for (int length = 0; length < whole.length; length++) {
      b.receive(Arrays.copyOf(whole, length));
    }
    b.receive(Arrays.copyOf(whole, DatagramAuthenticator.DATAGRAM_LIMIT + 1));
    assertEquals(List.of(), b.received);
    assertEquals(9 * whole.length + 1, b.drops.size());
    assertEquals(Drop.OVERSIZED, b.drops.get(9 * whole.length));
  }

  @Test
  void authenticNonsenseDeliversNothingAndBreaksNothing() {
    DatagramMac mac = new DatagramMac(key("key"));
    int[] indices = {0, 1, 2, 3, 9_999, RemotePeer.CLIENT};
    for (int round = 0; round < 20_000; round++) {
      Header header =
          new Header(
              Header.Type.values()[random.nextInt(Header.Type.values().length)],
              SYSTEM + random.nextInt(2),
              indices[random.nextInt(6)],
              indices[random.nextInt(6)],
              random.nextLong(),
              random.nextLong(),
              random.nextLong());
      b.receive(mac.sign(header, new byte[random.nextInt(12)]));
    }
    b.sent.clear();
    a.send(1, "still works");
    exchange(a, b);
    assertEquals(List.of("still works"), b.received);
  }
}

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
  private final End a = new End(0, "key", SYSTEM);
  private final End b = new End(1, "key", SYSTEM);

  private final class End implements DatagramAuthenticator.Outlet {
    private final DatagramAuthenticator guard;
    private final Queue<byte[]> sent = new ArrayDeque<>();
    private final List<String> received = new ArrayList<>();
    private final List<Drop> drops = new ArrayList<>();
    private RemotePeer lastFrom;

    End(int index, String key, long system) {
      List<Network.Peer> nodes = Collections.nCopies(3, new Network.Peer("node", "127.0.0.1", 1));
      guard =
          new DatagramAuthenticator(
              new Network.Cluster(nodes, key(key), system), index, this, () -> now, random);
    }

    void say(int to, String text) {
      guard.send(RemotePeer.node(to), text.getBytes(StandardCharsets.UTF_8));
    }

    void hear(byte[] datagram) {
      DatagramAuthenticator.Arrival arrival = guard.receive(ORIGIN, datagram);
      if (arrival != null) {
        lastFrom = arrival.from();
        received.add(StandardCharsets.UTF_8.decode(arrival.payload()).toString());
      }
    }

    @Override
    public void toNode(int index, byte[] datagram) {
      sent.add(datagram);
    }

    @Override
    public void toGuest(SocketAddress address, byte[] datagram) {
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
  private static List<byte[]> exchange(End first, End second) {
    List<byte[]> recorded = new ArrayList<>();
    while (!first.sent.isEmpty() || !second.sent.isEmpty()) {
      if (first.sent.isEmpty()) {
        first.hear(second.sent.remove());
      } else {
        recorded.add(first.sent.peek());
        second.hear(first.sent.remove());
      }
    }
    return recorded;
  }

  private byte[] sealed(String text) {
    a.say(1, "first");
    exchange(a, b);
    b.received.clear();
    a.say(1, text);
    return a.sent.remove();
  }

  @Test
  void theFirstMessagesSurviveTheHandshake() {
    a.say(1, "one");
    a.say(1, "two");
    exchange(a, b);
    assertEquals(List.of("one", "two"), b.received);
    assertEquals(List.of(), b.drops);
  }

  @Test
  void aMessageThatWaitedLongForItsTicketIsLost() {
    a.say(1, "old");
    now += 1_000;
    a.say(1, "new");
    exchange(a, b);
    assertEquals(List.of("new"), b.received);
  }

  @Test
  void anotherKeyGetsNoAnswer() {
    End stranger = new End(0, "other", SYSTEM);
    stranger.say(1, "hello");
    b.hear(stranger.sent.remove());
    assertEquals(List.of(Drop.WRONG_KEY), b.drops);
    assertTrue(b.sent.isEmpty());
  }

  @Test
  void bothEndsLearnThatTheirSystemsDiffer() {
    End other = new End(0, "key", SYSTEM + 1);
    other.say(1, "hello");
    exchange(other, b);
    assertEquals(List.of(Drop.OTHER_SYSTEM), b.drops);
    assertEquals(List.of(Drop.OTHER_SYSTEM), other.drops);
    assertEquals(List.of(), b.received);
  }

  @Test
  void reorderedDatagramsArriveOnceEach() {
    List<byte[]> datagrams = new ArrayList<>(List.of(sealed("0")));
    for (int number = 1; number < 60; number++) {
      a.say(1, Integer.toString(number));
    }
    datagrams.addAll(a.sent);
    datagrams.addAll(List.copyOf(datagrams));
    Collections.shuffle(datagrams, new Random(1));
    datagrams.forEach(b::hear);
    assertEquals(60, b.received.size());
    assertEquals(60, Set.copyOf(b.received).size());
    assertEquals(Collections.nCopies(60, Drop.REPLAYED), b.drops);
  }

  @Test
  void aReplayFromBeyondTheWindowIsDropped() {
    byte[] old = sealed("old");
    b.hear(old);
    for (int later = 0; later < 200; later++) {
      a.say(1, "later");
      exchange(a, b);
      b.hear(old);
    }
    assertEquals(1, Collections.frequency(b.received, "old"));
  }

  @Test
  void aRestartedReceiverTakesNewMessagesAndNoRecordedOnes() {
    a.say(1, "before");
    List<byte[]> recorded = exchange(a, b);
    End reborn = new End(1, "key", SYSTEM);
    recorded.forEach(reborn::hear);
    reborn.sent.clear();
    a.say(1, "after");
    exchange(a, reborn);
    recorded.forEach(reborn::hear);
    exchange(a, reborn);
    assertEquals(List.of("after"), reborn.received);
  }

  @Test
  void aSenderThatWasForgottenCannotBeReplayedAndCanGoOn() {
    byte[] old = sealed("old");
    b.hear(old);
    for (int visit = 0; visit < 2 * DatagramAuthenticator.MOST_GUESTS; visit++) {
      End guest = new End(RemotePeer.GUEST, "key", SYSTEM);
      guest.say(1, "visit");
      exchange(guest, b);
      b.guard.send(b.lastFrom, new byte[] {'!'});
      exchange(guest, b);
      assertEquals(List.of("!"), guest.received);
    }
    b.received.clear();
    b.hear(old);
    b.sent.clear();
    a.say(1, "new");
    exchange(a, b);
    b.hear(old);
    assertEquals(List.of("new"), b.received);
  }

  @Test
  void aDatagramForOneNodeIsOfNoUseAtAnother() {
    End c = new End(2, "key", SYSTEM);
    c.hear(sealed("for b"));
    assertEquals(List.of(Drop.MALFORMED), c.drops);
  }

  @Test
  void everyChangeOfADatagramIsDroppedAndCounted() {
    byte[] whole = sealed("payload");
    for (int bit = 0; bit < 8 * whole.length; bit++) {
      byte[] changed = whole.clone();
      changed[bit / 8] ^= (byte) (1 << (bit % 8));
      b.hear(changed);
    }
    for (int length = 0; length < whole.length; length++) {
      b.hear(Arrays.copyOf(whole, length));
    }
    b.hear(Arrays.copyOf(whole, DatagramAuthenticator.DATAGRAM_LIMIT + 1));
    assertEquals(List.of(), b.received);
    assertEquals(9 * whole.length + 1, b.drops.size());
    assertEquals(Drop.OVERSIZED, b.drops.get(9 * whole.length));
  }

  @Test
  void sealedNonsenseDeliversNothingAndBreaksNothing() {
    DatagramMac seal = new DatagramMac(key("key"));
    int[] indices = {0, 1, 2, 3, 9_999, RemotePeer.GUEST};
    for (int round = 0; round < 20_000; round++) {
      Header header =
          new Header(
              Header.Type.values()[random.nextInt(3)],
              SYSTEM + random.nextInt(2),
              indices[random.nextInt(6)],
              indices[random.nextInt(6)],
              random.nextLong(),
              random.nextLong(),
              random.nextLong());
      b.hear(seal.close(header, new byte[random.nextInt(12)]));
    }
    b.sent.clear();
    a.say(1, "still works");
    exchange(a, b);
    assertEquals(List.of("still works"), b.received);
  }
}

package retile.net.auth;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import retile.api.net.Drop;

class DatagramAuthenticatorTest extends TestWire {
  private final TestEndpoint a = new TestEndpoint(0, "key", SYSTEM);
  private final TestEndpoint b = new TestEndpoint(1, "key", SYSTEM);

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
    assertEquals(9 * whole.length + 1, b.drops.size() + b.mismatchCount);
    assertEquals(Drop.OVERSIZED, b.drops.get(b.drops.size() - 1));
  }

  @Test
  void authenticNonsenseDeliversNothingAndBreaksNothing() {

    int[] indices = {0, 1, 2, 3, 9_999, RemotePeer.CLIENT};
    for (int round = 0; round < 5_000; round++) {
      Header header =
          new Header(
              Header.Type.values()[random.nextInt(Header.Type.values().length)],
              new WireVersions(random.nextInt(4), random.nextInt(4)),
              SYSTEM + random.nextInt(2),
              indices[random.nextInt(6)],
              random.nextLong(),
              random.nextLong());
      DatagramCipher cipher = new DatagramCipher(keys("key"), indices[random.nextInt(6)], random);
      b.receive(cipher.seal(random.nextInt(4), 0, header, new byte[random.nextInt(12)]));
    }
    b.sent.clear();
    a.send(1, "still works");
    exchange(a, b);
    assertEquals(List.of("still works"), b.received);
  }

  @Test
  void noRunOfAProcessShowsItsTextOrRepeatsACiphertext() {
    Set<String> seen = new HashSet<>();
    for (int run = 0; run < 20; run++) {
      // The same name, key, clock and payloads, as after a restart or on a cloned card.
      TestEndpoint clone = new TestEndpoint(0, "key", SYSTEM);
      clone.send(1, "password password");
      clone.send(1, "password password");
      for (byte[] datagram : exchange(clone, new TestEndpoint(1, "key", SYSTEM))) {
        String text = new String(datagram, StandardCharsets.ISO_8859_1);
        assertFalse(text.contains("password"));
        // These bytes of the header are the same each time, so a repeated nonce would show.
        assertTrue(seen.add(text.substring(Preamble.BYTES, Preamble.BYTES + 12)));
      }
    }
  }

  @Test
  void aDuplicateRightAfterItsOriginalIsOnlyAReplay() {
    byte[] datagram = datagramOf("once");
    b.receive(datagram);
    b.receive(datagram);
    assertEquals(List.of("once"), b.received);
    assertEquals(List.of(Drop.REPLAYED), b.drops);
  }
}

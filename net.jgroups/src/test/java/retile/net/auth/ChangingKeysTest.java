package retile.net.auth;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import retile.api.net.Drop;
import retile.api.net.PeerContact;
import retile.api.net.TrafficKeys;

class ChangingKeysTest extends TestWire {
  private static final TrafficKeys OLD = new TrafficKeys(5, Map.of(1L, key("old")), 1);
  private static final TrafficKeys ACCEPTING =
      new TrafficKeys(5, Map.of(1L, key("old"), 2L, key("new")), 1);
  private static final TrafficKeys SENDING = new TrafficKeys(5, ACCEPTING.accepted(), 2);
  private static final TrafficKeys NEW = new TrafficKeys(5, Map.of(2L, key("new")), 2);

  private TestEndpoint endpoint(int index, TrafficKeys keys) {
    return new TestEndpoint(index, keys, SYSTEM, WireVersions.SPOKEN);
  }

  @Test
  void nothingIsLostOrLetInTwiceWhileTheKeyChanges() {
    TestEndpoint a = endpoint(0, OLD);
    TestEndpoint b = endpoint(1, OLD);
    List<byte[]> recorded = new ArrayList<>();
    for (TrafficKeys step : List.of(OLD, ACCEPTING, SENDING, NEW)) {
      for (TestEndpoint each : List.of(a, b)) {
        each.authenticator.setKeys(step);
        a.send(1, "ping");
        b.send(0, "pong");
        recorded.addAll(exchange(a, b));
      }
    }
    assertEquals(0, a.drops.size() + b.drops.size() + a.mismatchCount + b.mismatchCount);
    recorded.forEach(b::receive);
    assertEquals(Collections.nCopies(8, "pong"), a.received);
    assertEquals(Collections.nCopies(8, "ping"), b.received);
  }

  @Test
  void bothEndsLearnWhoseKeyIsOutdatedUntilItIsReplaced() {
    TestEndpoint away = endpoint(0, OLD);
    TestEndpoint b = endpoint(1, NEW);
    away.send(1, "old");
    exchange(away, b);
    assertEquals(Map.of(0, PeerMismatch.OLDER_KEY), b.mismatches);
    assertEquals(Optional.of(PeerMismatch.NEWER_KEY), away.authenticator.mismatchWith(1));
    now += 1_000;
    away.authenticator.setKeys(NEW);
    away.send(1, "new");
    exchange(away, b);
    assertEquals(List.of("new"), b.received);
    assertEquals(
        new PeerContact(Optional.of(Duration.ZERO), OptionalInt.empty(), Optional.empty()),
        b.authenticator.contactWith(0));
  }

  @Test
  void theOldKeyOpensNothingEvenUnderTheNewRank() {
    TestEndpoint b = endpoint(1, NEW);
    TestEndpoint thief = endpoint(0, new TrafficKeys(5, Map.of(2L, key("old")), 2));
    thief.send(1, "hello");
    b.receive(thief.sent.remove());
    assertEquals(List.of(Drop.WRONG_KEY), b.drops);
    assertTrue(b.sent.isEmpty());
  }

  @Test
  void aCommandIsAnsweredUnderTheKeyThatItHas() {
    TestEndpoint command = endpoint(RemotePeer.CLIENT, OLD);
    TestEndpoint b = endpoint(1, SENDING);
    command.send(1, "question");
    exchange(command, b);
    b.authenticator.send(b.lastFrom, new byte[] {'!'});
    exchange(command, b);
    b.authenticator.setKeys(NEW);
    b.authenticator.send(b.lastFrom, new byte[] {'?'});
    exchange(command, b);
    assertEquals(List.of("!"), command.received);
    assertEquals(Map.of(1, PeerMismatch.NEWER_KEY), command.mismatches);
  }

  @Test
  void hintsAreFewAndSmallAndNeverAnswered() {
    TestEndpoint away = endpoint(0, OLD);
    TestEndpoint b = endpoint(1, NEW);
    away.send(1, "old");
    byte[] datagram = away.sent.remove();
    IntStream.range(0, 100).forEach(unused -> b.receive(datagram));
    assertEquals(1, b.sent.size());
    assertTrue(b.sent.element().length < datagram.length);
    away.receive(b.sent.remove());
    assertTrue(away.sent.isEmpty());
  }
}

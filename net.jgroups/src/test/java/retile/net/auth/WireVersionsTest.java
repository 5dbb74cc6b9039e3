package retile.net.auth;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import retile.api.net.Drop;

class WireVersionsTest extends TestWire {
  private static final int NOW = WireVersions.SPOKEN.highest();
  private static final WireVersions NEXT = new WireVersions(NOW, NOW + 1);

  /** A greeting of process 0 to process 1, in version 1 and under this test's key. */
  private static final byte[] PLAIN_HELLO =
      HexFormat.of()
          .parseHex(
              "520148000000000000000700000001000000000000123400000000000000010000000000000000"
                  + "879a36ea164ee2105d2a8a73268aa65c");

  private TestEndpoint endpoint(int index, WireVersions spoken) {
    return new TestEndpoint(index, keys("key"), SYSTEM, spoken);
  }

  /** Returns the version in which a message arrives. */
  private static int versionBetween(TestEndpoint from, TestEndpoint to) {
    to.received.clear();
    for (int attempt = 0; attempt < 2 && to.received.isEmpty(); attempt++) {
      from.send(1, "message");
      exchange(from, to);
    }
    assertEquals(List.of("message"), to.received);
    from.send(1, "again");
    int version = Preamble.read(exchange(from, to).get(0)).version();
    assertEquals(OptionalInt.of(version), from.authenticator.contactWith(1).wireVersion());
    return version;
  }

  @Test
  void aPairUsesItsHighestVersionThroughAnUpgradeAndBack() {
    assertEquals(NOW, versionBetween(endpoint(0, WireVersions.SPOKEN), endpoint(1, NEXT)));
    TestEndpoint upgraded = endpoint(0, NEXT);
    assertEquals(NOW, versionBetween(upgraded, endpoint(1, WireVersions.SPOKEN)));
    assertEquals(NOW + 1, versionBetween(upgraded, endpoint(1, NEXT)));
    TestEndpoint takenBack = endpoint(1, WireVersions.SPOKEN);
    upgraded.send(1, "written for the later release");
    exchange(upgraded, takenBack);
    assertEquals(List.of(), takenBack.received);
    assertEquals(NOW, versionBetween(upgraded, takenBack));
  }

  @Test
  void aRecordingDoesNotLowerTheVersion() {
    TestEndpoint upgraded = endpoint(0, NEXT);
    upgraded.send(1, "message");
    List<byte[]> recorded = exchange(endpoint(1, WireVersions.SPOKEN), upgraded);
    TestEndpoint peer = endpoint(1, NEXT);
    now += 1_000;
    assertEquals(NOW + 1, versionBetween(upgraded, peer));
    recorded.forEach(upgraded::receive);
    assertEquals(NOW + 1, versionBetween(upgraded, peer));
  }

  @Test
  void bothEndsReportThatTheyHaveNoneInCommon() {
    TestEndpoint later = endpoint(0, new WireVersions(4, 5));
    TestEndpoint b = endpoint(1, new WireVersions(2, 2));
    later.send(1, "message");
    exchange(later, b);
    assertEquals(List.of(), b.received);
    assertEquals(
        "speaks wire versions 4 to 5, but this release speaks wire version 2; upgrade this machine",
        b.mismatches.get(0).advice());
    assertEquals(
        "speaks wire version 2, but this release speaks wire versions 4 to 5; upgrade it",
        later.mismatches.get(1).advice());
  }

  @Test
  void theFirstReleaseIsReportedAndNeverAnswered() {
    TestEndpoint b = endpoint(1, WireVersions.SPOKEN);
    b.receive(PLAIN_HELLO);
    assertEquals(Map.of(0, PeerMismatch.NOT_ENCRYPTED), b.mismatches);
    assertTrue(b.sent.isEmpty());
    TestEndpoint stranger = new TestEndpoint(1, "other", SYSTEM);
    stranger.receive(PLAIN_HELLO);
    assertEquals(List.of(Drop.WRONG_KEY), stranger.drops);
  }

  @Test
  void aCommandsQuestionForTheFirstReleaseMeansNothingToThisOne() {
    TestEndpoint command = endpoint(RemotePeer.CLIENT, WireVersions.SPOKEN);
    TestEndpoint b = endpoint(1, WireVersions.SPOKEN);
    command.send(1, "one");
    command.send(1, "two");
    assertEquals(
        1,
        exchange(command, b).stream()
            .filter(datagram -> datagram[1] == PlainDatagrams.VERSION)
            .count());
    assertEquals(List.of("one", "two"), b.received);
    assertEquals(0, b.drops.size() + b.mismatchCount);
  }
}

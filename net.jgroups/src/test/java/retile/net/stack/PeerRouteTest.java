package retile.net.stack;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class PeerRouteTest {
  private static final InetSocketAddress FIRST = new InetSocketAddress("127.0.1.1", 1);
  private static final InetSocketAddress SECOND = new InetSocketAddress("::1", 1);

  private final PeerRoute route = new PeerRoute();

  private void rounds(int count, InetSocketAddress... answering) {
    for (int round = 0; round < count; round++) {
      route
          .nextProbes()
          .forEach(
              (probe, address) -> {
                if (List.of(answering).contains(address)) {
                  route.answered(probe);
                }
              });
    }
  }

  @Test
  void theAddressThatAnswersIsKeptUntilItFallsSilent() {
    route.update(List.of(FIRST, SECOND));
    rounds(1, SECOND);
    assertEquals(SECOND, route.address());
    rounds(10, FIRST, SECOND);
    assertFalse(route.update(List.of(SECOND, FIRST)));
    rounds(2, FIRST);
    assertEquals(SECOND, route.address());
    rounds(1, FIRST);
    assertEquals(FIRST, route.address());
  }

  @Test
  void aFailedLookUpKeepsTheLastAddress() {
    route.update(List.of());
    assertTrue(route.isUnknown());
    route.update(List.of(FIRST));
    route.update(List.of());
    assertEquals(FIRST, route.address());
    assertFalse(route.isUnknown());
  }

  @Test
  void aRefusalMattersOnlyIfNoOtherAddressAnswers() {
    route.update(List.of(FIRST, SECOND));
    assertFalse(route.refused(FIRST, "no route"));
    rounds(10, SECOND);
    assertFalse(route.refused(FIRST, "no route"));
    assertEquals(Optional.empty(), route.refusal());
    rounds(4);
    assertTrue(route.refused(FIRST, "no route"));
    assertEquals(Optional.of("no route"), route.refusal());
    route.sent(FIRST);
    assertEquals(Optional.empty(), route.refusal());
  }

  @Test
  void anAddressWithNoRouteIsNotBlamedForAProcessThatIsDown() {
    InetSocketAddress unrouted = new InetSocketAddress("fd77::2", 1);
    InetSocketAddress routed = new InetSocketAddress("10.77.0.2", 1);
    route.update(List.of(FIRST, unrouted, routed));
    rounds(10);
    assertFalse(route.refused(unrouted, "no route"));
    assertEquals(Optional.empty(), route.refusal());

    rounds(1, routed);
    rounds(10);
    assertFalse(route.refused(unrouted, "no route"));
    assertTrue(route.refused(routed, "firewall"));
    route.sent(unrouted);
    assertEquals(Optional.of("firewall"), route.refusal());
  }

  @Test
  void aProcessThatMovesIsSentToAtItsOldAddressUntilTheNewOneAnswers() {
    route.update(List.of(FIRST));
    route.expectMove();
    route.update(List.of(SECOND));
    rounds(10, FIRST);
    assertEquals(FIRST, route.address());
    rounds(1, FIRST, SECOND);
    assertEquals(SECOND, route.address());
    assertTrue(route.nextProbes().isEmpty());
  }

  @Test
  void anOldAddressThatIsSilentIsGivenUp() {
    route.update(List.of(FIRST));
    route.expectMove();
    route.update(List.of(SECOND));
    rounds(3);
    assertEquals(FIRST, route.address());
    rounds(1);
    assertEquals(SECOND, route.address());
  }
}
